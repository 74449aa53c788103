package kernel_test

import (
	"errors"
	"go/token"
	"slices"
	"strings"
	"testing"

	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/ts"
)

// A countdown is `for { x := input; for x > 0 { x -= step; step++ }; done }` from step = 1,
// with the claim G F done and a certificate for it.
type countdown struct {
	*ts.System
	x, step, input *term.Term
	round          *ts.Transition
	claim          *buchi.Automaton
	certificate    kernel.Certificate
}

var (
	owing = kernel.Pair{Location: 0, State: 0}
	paid  = kernel.Pair{Location: 0, State: 1}
)

func newCountdown() *countdown {
	tb := term.NewTable()
	integer := func(name string) *term.Term { return tb.Var(name, term.Int, term.Range{}) }
	c := &countdown{System: ts.New("countdown", tb, []string{"done"}), x: integer("x"), step: integer("step"), input: integer("input")}
	head := c.AddLocation(ts.Normal, token.Position{Filename: "countdown.go", Line: 3}, "loop")
	head.Vars, c.Init = []*term.Term{c.x, c.step}, tb.Eq(c.step, tb.One)
	c.round = c.AddTransition(head, head, tb.Gt(c.x, tb.Zero))
	c.round.Update = term.Subst{c.x: tb.Sub(c.x, c.step), c.step: tb.AddInt(c.step, 1)}
	done := c.AddTransition(head, head, tb.Le(c.x, tb.Zero))
	done.Inputs, done.Update[c.x], done.Letter[0] = []*term.Term{c.input}, c.input, tb.True

	edges := []buchi.Edge{{Label: []buchi.Cube{{Neg: 1}}, To: 0}, {Label: []buchi.Cube{{Pos: 1}}, To: 1}}
	c.claim = &buchi.Automaton{Props: []string{"done"}, Start: []int{0}, States: []buchi.State{{Edges: edges}, {Accepting: true, Edges: edges}}}
	positive := tb.Gt(c.step, tb.Zero)
	c.certificate = kernel.Certificate{Rule: kernel.RightBiased, Cells: map[kernel.Pair][]kernel.Cell{
		owing: {{Holds: positive, Rank: []kernel.Component{{Term: tb.One}, {Term: c.x}}}},
		paid:  {{Holds: positive}},
	}}
	return c
}

func (c *countdown) cell() *kernel.Cell { return &c.certificate.Cells[owing][0] }

func (c *countdown) restate(rule kernel.Rule, mode kernel.Mode) {
	c.certificate.Rule, c.cell().Mode, c.certificate.Cells[paid][0].Mode = rule, mode, mode
}

// leave adds a way out of the loop, to a location of the given kind.
func (c *countdown) leave(kind ts.Kind) {
	c.AddTransition(c.Start, c.AddLocation(kind, token.Position{}, kind.String()), c.Terms.Eq(c.x, c.Terms.Int(7)))
}

// starve makes a fairness constraint, which each round requests, the only reason why the loop ends.
func (c *countdown) starve() {
	c.Fairness, c.round.Requests = []ts.Fairness{{Text: "the loop is left"}}, []int{0}
	c.cell().Rank[1] = kernel.Component{Counters: []int{0}}
}

func TestCheck(t *testing.T) {
	session := solver.NewSession("")
	defer session.Close()
	for _, test := range []struct {
		name   string
		change func(*countdown)
		fails  string // the obligation, or "" if the certificate is valid
	}{
		{"as it is", func(*countdown) {}, ""},
		{"under delay", func(c *countdown) { c.restate(kernel.Delay, kernel.R) }, ""},
		{"under repeated delay", func(c *countdown) { c.restate(kernel.RepeatedDelay, kernel.R) }, ""},
		{"under fair", func(c *countdown) { c.restate(kernel.Fair, kernel.I) }, ""},
		{"under direct", func(c *countdown) { c.restate(kernel.Direct, kernel.R) }, "R-Delay"},
		{"dropped invariant", func(c *countdown) { c.cell().Holds = c.Terms.True }, "Delay"},
		{"false at the start", func(c *countdown) { c.cell().Holds = c.Terms.Gt(c.step, c.Terms.One) }, "Invariant"},
		{"not inductive", func(c *countdown) { c.cell().Holds = c.Init }, "Delay"},
		{"missing pair", func(c *countdown) { delete(c.certificate.Cells, paid) }, "Delay"},
		{"flat rank", func(c *countdown) { c.cell().Rank[1].Term = c.Terms.Zero }, "Delay"},
		{"rank with no floor", func(c *countdown) { c.cell().Rank[1].Term = c.Terms.Neg(c.step) }, "Delay"},
		{"an earlier component rises", func(c *countdown) { c.cell().Rank[0].Term = c.step }, "Delay"},
		{"mode that the rule lacks", func(c *countdown) { c.cell().Mode = kernel.W }, "Invariant"},
		{"L where the left side accepts", func(c *countdown) { c.restate(kernel.Delay, kernel.L) }, "L-Step"},
		{"L where it does not", func(c *countdown) { c.restate(kernel.Direct, kernel.L); c.Start.Accepting = false }, ""},
		{"waiting for ever", func(c *countdown) { c.restate(kernel.RepeatedDelay, kernel.W) }, "W-Wait"},
		{"waiting again", func(c *countdown) { c.certificate.Rule, c.cell().Mode = kernel.RepeatedDelay, kernel.W }, ""},
		{"waiting again under double delay", func(c *countdown) { c.certificate.Rule, c.cell().Mode = kernel.DoubleDelay, kernel.W }, "R-Final"},
		{"staying where the left side accepts", func(c *countdown) { c.restate(kernel.Fair, kernel.I); c.cell().Rank = nil }, "Fair-Delay"},
		{"staying where it does not", func(c *countdown) { c.restate(kernel.Fair, kernel.I); c.cell().Rank, c.Start.Accepting = nil, false }, ""},
		{"rising where it does not", func(c *countdown) {
			c.restate(kernel.Fair, kernel.I)
			c.cell().Rank[1].Term, c.Start.Accepting = c.step, false
		}, "Fair-Delay"},
		{"dead end", func(c *countdown) { c.round.Guard = c.Terms.Gt(c.x, c.Terms.One) }, "Coverage"},
		{"pruned", func(c *countdown) { c.leave(ts.Pruned) }, ""},
		{"crash that can be continued", func(c *countdown) { c.leave(ts.Crashed) }, ""},
		{"crash that cannot", func(c *countdown) {
			c.leave(ts.Crashed)
			c.Start.Accepting, c.claim.States[1].Accepting = false, false
			c.restate(kernel.Direct, kernel.L)
		}, "L-Step"},
		{"failed", func(c *countdown) { c.leave(ts.Failed) }, "Delay"},
		{"unmodelled", func(c *countdown) { c.leave(ts.Unmodelled) }, "Delay"},
		{"hidden counter", (*countdown).starve, ""},
		{"counter that is granted", func(c *countdown) { c.starve(); c.round.Grants = []int{0} }, "Delay"},
		{"counter that is not requested", func(c *countdown) { c.starve(); c.round.Requests = nil }, "Delay"},
	} {
		t.Run(test.name, func(t *testing.T) {
			c := newCountdown()
			test.change(c)
			proof, err := kernel.Check(t.Context(), session.Begin(c.Terms), c.System, c.claim, c.certificate)
			var failure *kernel.Failure
			if test.fails == "" && (err != nil || proof.Rule() != c.certificate.Rule) {
				t.Fatalf("rejected: %v", err)
			}
			if test.fails != "" && (proof != nil || !errors.As(err, &failure) || failure.Name != test.fails || failure.Undecided) {
				t.Fatalf("got %v, want a failure of %s", err, test.fails)
			}
		})
	}
}

func TestCheckRefusesWhatDoesNotFit(t *testing.T) {
	for name, change := range map[string]func(*countdown){
		"an input in a rank":      func(c *countdown) { c.cell().Rank[1].Term = c.input },
		"an input in a predicate": func(c *countdown) { c.cell().Holds = c.Terms.Gt(c.input, c.x) },
		"a boolean rank":          func(c *countdown) { c.cell().Rank[1].Term = c.Init },
		"no such pair":            func(c *countdown) { c.certificate.Cells[kernel.Pair{Location: 9}] = nil },
		"no such rule":            func(c *countdown) { c.certificate.Rule = "merged" },
		"no such atom":            func(c *countdown) { c.claim.Props = []string{"other"} },
	} {
		c := newCountdown()
		change(c)
		var failure *kernel.Failure
		if _, err := kernel.Check(t.Context(), nil, c.System, c.claim, c.certificate); err == nil || errors.As(err, &failure) {
			t.Errorf("%s: got %v, want a complaint about the certificate's form", name, err)
		}
	}
}

func TestNoSolverIsNoAnswer(t *testing.T) {
	c := newCountdown()
	broken := solver.NewSession("false")
	defer broken.Close()
	for _, s := range []*solver.Solver{nil, broken.Begin(c.Terms)} {
		var failure *kernel.Failure
		if _, err := kernel.Check(t.Context(), s, c.System, c.claim, c.certificate); !errors.As(err, &failure) || !failure.Undecided {
			t.Errorf("got %v, want an undecided obligation", err)
		}
	}
}

func TestScriptNamesObligationsAndLines(t *testing.T) {
	session := solver.NewSession("")
	defer session.Close()
	c := newCountdown()
	proof, err := kernel.Check(t.Context(), session.Begin(c.Terms), c.System, c.claim, c.certificate)
	if err != nil {
		t.Fatal(err)
	}
	script, err := proof.Script()
	lacks := func(text string) bool { return !strings.Contains(script, text) }
	if err != nil || slices.ContainsFunc([]string{"; Invariant at countdown.go:3", "; Delay at countdown.go:3", "(check-sat)"}, lacks) {
		t.Errorf("got %v and\n%s", err, script)
	}
}
