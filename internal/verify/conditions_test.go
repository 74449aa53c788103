package verify

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/fairprove/fairprove/internal/extract/extracttest"
	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/ts"
)

// checkLast decides the first claim of the last function in source, and returns the requests that it took.
func checkLast(t *testing.T, source string) (*report.Result, []lower.Request) {
	t.Helper()
	p := extracttest.Load(t, "amd64", source)
	v, f := New(p, Options{Infer: true}), p.Funcs[len(p.Funcs)-1]
	session := solver.NewSession("")
	defer session.Close()
	var requests []lower.Request
	result := v.Check(t.Context(), session, v.Claims(f, true, time.Minute)[0], func(ctx context.Context, request lower.Request) (*ts.System, error) {
		requests = append(requests, request)
		return v.Lower(ctx, f, request)
	})
	return result, requests
}

const tokens = `type token int
const ( EOF token = iota; semicolon )
type parser struct{ tok token; scan func() token }
func (p *parser) next() { p.tok = p.scan() }`

func TestPastingTheSuggestionProvesTheClaim(t *testing.T) {
	for _, c := range []struct{ want, before, function string }{
		{"//fair:requires step > 0", "", "func f(n, step int) { for n > 0 { n -= step } }"},
		{"//fair:finite next", "", "func f(next func() (int, bool)) { for { if _, ok := next(); !ok { return } } }"},
		{"//fair:finite in", "", "func f(in chan int) { for range in {} }"},
		{"//fair:finite s.Done", "type signal interface{ Done() <-chan int }",
			"func f(s signal, in chan int) { for { select { case <-in: case <-s.Done(): return } } }"},
		{"//fair:finite from", "", "func f(from, to map[string]int) { for k, v := range from { to[k+\"x\"] = v } }"},
		{"//fair:requires from != to", "//fair:terminates", "func f(from, to map[int]int) { for k, v := range from { to[k+1] = v } }"},
		{"//fair:requires to != from", "//fair:terminates", "func f[A, B ~map[int]int](to A, from B) { for k, v := range from { to[k+1] = v } }"},
		{"//fair:requires u != v", "type a struct{ n int }\ntype b a", "func f(u *a, v *b) { for u.n > 0 { u.n--; v.n++ } }"},
		{"//fair:succeeds dial", "", "func f(dial func() error) { for dial() != nil {} }"},
		{"//fair:acyclic node.next", "type node struct{ next, other *node }", "func f(n *node) { for n != nil { n = n.next } }"},
		{"//fair:acyclic tree.kids", "type tree struct{ kids []*tree }", "func f(t *tree) { for _, k := range t.kids { f(k) } }"},
		{"//fair:acyclic tree.kids", "type tree struct{ kids [2]*tree }\n//fair:terminates", "func f(t *tree) { if t != nil { f(t.kids[0]); f(t.kids[1]) } }"},
		{"//fair:acyclic tree.kids", "type tree struct{ kids []*tree }\n//fair:terminates",
			"func f(t *tree) { for q := []*tree{t}; len(q) > 0; q = q[1:] { for _, k := range q[0].kids { q = append(q, k) } } }"},
		{"//fair:acyclic tree.left, tree.right\n//fair:rewrites", "type tree struct{ left, right *tree }",
			"func f(t *tree) *tree { if t != nil { t.right, t.left = f(t.left), f(t.right) }; return t }"},
		{"//fair:rewrites", "type tree struct{ left, right *tree }\n//fair:terminates\n//fair:acyclic tree.left, tree.right",
			"func f(t *tree) *tree { if t != nil { t.right, t.left = f(t.left), f(t.right) }; return t }"},
		{"//fair:finite seen", "//fair:terminates", "func f(x int, next func(int) int) { for seen := map[int]bool{}; !seen[x]; x = next(x) { seen[x] = true } }"},
		{"//fair:finite q.items", "type queue struct{ items []int }", "func f(q *queue, use func(*queue)) { for i := 0; i < len(q.items); i++ { use(q) } }"},
		{"//fair:acyclic any", "", "func f(v any) { switch v := v.(type) { case []any: for _, e := range v { f(e) }\ncase map[string]any: for _, e := range v { f(e) } } }"},
		{"//fair:acyclic expr", "type expr interface{ pos() int }\ntype call struct{ expr; fun expr; args []expr }",
			"func f(e expr) { if c, ok := e.(*call); ok { f(c.fun); for _, arg := range c.args { f(arg) } } }"},
		{"//fair:acyclic scope.Parent", "type scope interface{ Parent() scope; Size() int }", "func f(s scope) { for s.Size() == 0 { s = s.Parent() } }"},
		{"//fair:acyclic wrapper.Unwrap", "type wrapper interface{ Unwrap() error }",
			"func f(err error) { for w, ok := err.(wrapper); ok; w, ok = err.(wrapper) { err = w.Unwrap() } }"},
		{"//fair:settles parser.tok == EOF", tokens, "func f(p *parser) { for p.tok != EOF && p.tok != semicolon { p.next() } }"},
		{"//fair:settles next() == EOF", tokens, "func f(next func() token) { for next() != EOF {} }"},
		{"//fair:requires a > 0 && b > 0", "", "func f(a, b int) { for a != b { if a > b { a -= b } else { b -= a } } }"},
		{"//fair:requires root >= 0 && root <= 1<<60 && n <= 1<<60", "",
			"func f(root, n int) { for child := 2*root + 1; child < n; child = 2*root + 1 { root = child } }"},
		{"//fair:ints math", "", "func f(limit func() int) { for i, n := 0, limit(); i <= n; i++ {} }"},
		{"//fair:assume G F !waiting(out)", "//fair:terminates", "func f(out chan<- int) { out <- 1 }"},
	} {
		t.Run(c.want, func(t *testing.T) {
			first, _ := checkLast(t, c.before+"\n"+c.function)
			if got := first.Condition + first.Mend; got != c.want {
				t.Fatalf("%s with the suggestion %q", first.Verdict, got)
			}
			if second, _ := checkLast(t, c.before+"\n"+c.want+"\n"+c.function); second.Verdict != report.Proved {
				t.Errorf("with the suggestion pasted: %s (%s)", second.Verdict, second.Reason)
			}
		})
	}
}

func TestAPlainLoopNeedsOnlyAnOutline(t *testing.T) {
	result, requests := checkLast(t, `func f(s []uint32, log func(uint32)) (h uint32) {
		for i := 0; i < len(s); i++ { h = h*31 ^ s[i]>>(h%7); log(h) }
		return h
	}`)
	if result.Verdict != report.Proved || len(requests) != 1 || requests[0].Detail != lower.Outline {
		t.Errorf("%s after the requests %+v", result.Verdict, requests)
	}
}

func TestALongCycleIsDecidedOnceForAllItsFunctions(t *testing.T) {
	for step, want := range map[string]report.Verdict{"N - 1": report.Proved, "N": report.Unknown} {
		source := "func z(N int) { if N > 0 { a(" + step + ") } }\n"
		for name := 'a'; name < 'z'; name++ {
			source += "func " + string(name) + "(N int) { " + string(name+1) + "(N) }\n"
		}
		p := extracttest.Load(t, "amd64", source)
		v, session, recursions := New(p, Options{Infer: true}), solver.NewSession(""), map[*program.Func]bool{}
		defer session.Close()
		for _, f := range p.Funcs {
			result := v.Check(t.Context(), session, v.Claims(f, true, time.Minute)[0], func(ctx context.Context, request lower.Request) (*ts.System, error) {
				if request.Part == lower.Recursion {
					recursions[f] = true
				}
				return v.Lower(ctx, f, request)
			})
			if result.Verdict != want || result.Func != f.SSA.Name() {
				t.Errorf("with %s, %s gets %s for %s", step, f.SSA.Name(), result.Verdict, result.Func)
			}
		}
		if len(recursions) != 1 {
			t.Errorf("with %s, the recursion was lowered for %d functions", step, len(recursions))
		}
	}
}

func TestProofsAboutCalleesPassOnTheirAssumptions(t *testing.T) {
	result, _ := checkLast(t, `
//fair:trusted it is checked elsewhere
//fair:ensures result == n-1
func less(n int) int { return n - 1 }

func below(n, depth int) int {
	if depth <= 0 { return less(n) }
	return below(n, depth-1)
}

//fair:terminates
func f(n int) { for n > 0 { n = below(n, 3) } }`)
	if result.Verdict != report.Proved || !strings.Contains(strings.Join(result.Assumes, "\n"), "less is trusted") {
		t.Errorf("%s, assuming %q", result.Verdict, result.Assumes)
	}
}
