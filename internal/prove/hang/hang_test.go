package hang

import (
	"go/token"
	"testing"

	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A sketch builds a system by hand. It starts at head, with any values of x, y and z.
type sketch struct {
	*term.Table
	sys     *ts.System
	head    *ts.Location
	x, y, z *term.Term
	inputs  map[*term.Term]bool
}

func newSketch() *sketch {
	tb := term.NewTable()
	s := &sketch{Table: tb, sys: ts.New("test", tb, nil), inputs: map[*term.Term]bool{}}
	s.x, s.y, s.z = tb.Var("x", term.Int, term.Range{}), tb.Var("y", term.Int, term.Range{}), tb.Var("z", term.Int, term.Range{})
	s.head = s.location(ts.Normal)
	return s
}

func (s *sketch) location(kind ts.Kind) *ts.Location {
	return s.sys.AddLocation(kind, token.Position{}, "")
}

func (s *sketch) input(info ts.VarInfo) *term.Term {
	v := s.Var("in", term.Int, term.Range{})
	s.inputs[v], s.sys.Info[v] = true, info
	return v
}

func (s *sketch) edge(from, to *ts.Location, guard *term.Term, update term.Subst) *ts.Transition {
	t := s.sys.AddTransition(from, to, guard)
	t.Update = update
	return t
}

func (s *sketch) loop(guard *term.Term, update term.Subst) *ts.Transition {
	return s.edge(s.head, s.head, guard, update)
}

func (s *sketch) search(t *testing.T) (found *kernel.Refutation, stages int) {
	s.sys.Slice(func(v *term.Term) bool { return s.inputs[v] }, nil)
	session := solver.NewSession("")
	defer session.Close()
	z3 := session.Begin(s.Table)
	for h := New(z3, s.sys); !h.Done(); stages++ {
		found = h.Next(t.Context())
	}
	if err := z3.Fault(); err != nil {
		t.Error(err)
	}
	t.Logf("%d stages, %d queries, work %d", stages, z3.Queries(), z3.Spent())
	return found, stages
}

func TestFindsHangs(t *testing.T) {
	for name, build := range map[string]func(*sketch){
		"repeats": func(s *sketch) { s.loop(s.Gt(s.x, s.Zero), term.Subst{s.x: s.Sub(s.x, s.y)}) },
		"escapes": func(s *sketch) {
			s.loop(s.Gt(s.x, s.Zero), term.Subst{s.x: s.Add(s.x, s.y), s.y: s.AddInt(s.y, 1)})
		},
		"steps over": func(s *sketch) {
			s.sys.Init = s.Gt(s.x, s.Int(100))
			s.loop(s.Ne(s.x, s.Zero), term.Subst{s.x: s.AddInt(s.x, -3)})
		},
		"swings": func(s *sketch) { s.loop(s.Ne(s.x, s.Zero), term.Subst{s.x: s.Mul(s.x, s.Int(-2))}) },
		"ever larger inputs": func(s *sketch) {
			in := s.input(ts.VarInfo{})
			s.loop(s.Gt(s.y, s.Add(s.x, s.x)), term.Subst{s.x: s.AddInt(s.Abs(s.y), 1), s.y: in})
		},
		"doubles to zero": func(s *sketch) {
			s.sys.Init = s.Eq(s.x, s.One)
			s.loop(s.Lt(s.x, s.y), term.Subst{s.x: s.Mod(s.Add(s.x, s.x), s.Big(term.Pow2(64)))})
			s.sys.Init = s.And(s.sys.Init, s.Lt(s.y, s.Big(term.Pow2(64))))
		},
		"nested": func(s *sketch) {
			inner := s.location(ts.Normal)
			s.edge(s.head, inner, s.Gt(s.x, s.Zero), term.Subst{s.y: s.Zero})
			s.edge(inner, inner, s.Lt(s.y, s.x), term.Subst{s.y: s.AddInt(s.y, 2)})
			s.edge(inner, s.head, s.Ge(s.y, s.x), term.Subst{s.x: s.AddInt(s.y, 1)})
		},
		"an inner loop that does not count": func(s *sketch) {
			inner := s.location(ts.Normal)
			inner.Accepting = false
			s.edge(s.head, inner, s.Gt(s.x, s.Zero), term.Subst{s.y: s.Zero})
			s.edge(inner, inner, s.Lt(s.y, s.x), term.Subst{s.y: s.AddInt(s.y, 1)})
			s.edge(inner, s.head, s.Ge(s.y, s.x), term.Subst{s.x: s.AddInt(s.x, 1)})
		},
		"fails after many rounds": func(s *sketch) {
			s.sys.Init = s.And(s.Eq(s.x, s.Zero), s.Eq(s.y, s.Zero))
			s.head.Accepting = false
			s.loop(s.Lt(s.x, s.z), term.Subst{s.x: s.AddInt(s.x, 1), s.y: s.AddInt(s.y, 7)})
			s.edge(s.head, s.location(ts.Failed), s.And(s.Ge(s.x, s.z), s.Eq(s.y, s.Int(7*12345))), nil)
		},
		"whatever the approximation is": func(s *sketch) {
			in := s.input(ts.VarInfo{Approx: true})
			s.loop(s.Lt(s.x, s.Int(10)), term.Subst{s.x: s.Add(s.x, in)}).Known = s.And(s.Le(s.Zero, in), s.Implies(s.Eq(s.y, s.Int(5)), s.Eq(in, s.Zero)))
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSketch()
			build(s)
			found, _ := s.search(t)
			if found == nil {
				t.Fatalf("no counterexample in\n%s", s.sys)
			}
			for _, n := range found.Run().Trap {
				t.Logf("from %v after %d legs: %v, %v, picks %v", found.Run().Initial, len(found.Run().Stem), n.Fixed, n.Holds, n.Picks)
			}
		})
	}
}

func TestFindsNoneWhereThereIsNone(t *testing.T) {
	for name, build := range map[string]func(*sketch){
		"counts down": func(s *sketch) { s.loop(s.Gt(s.x, s.Zero), term.Subst{s.x: s.AddInt(s.x, -1)}) },
		"approximate": func(s *sketch) { s.loop(s.Gt(s.input(ts.VarInfo{Approx: true}), s.Zero), nil) },
		"unlucky":     func(s *sketch) { s.loop(s.Gt(s.input(ts.VarInfo{Random: true}), s.Zero), nil) },
		"unfair": func(s *sketch) {
			s.sys.Fairness = []ts.Fairness{{}}
			s.loop(s.True, nil).Requests = []int{0}
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSketch()
			build(s)
			if found, _ := s.search(t); found != nil {
				t.Errorf("found %+v", found.Run())
			}
		})
	}
}

func TestLargeFairRingNeedsNoSolver(t *testing.T) {
	const size = 50_000
	s := newSketch()
	s.sys.Fairness = make([]ts.Fairness, 3)
	for range size - 1 {
		s.location(ts.Normal)
	}
	for i, l := range s.sys.Locations {
		s.edge(l, l, s.True, nil).Requests = []int{i % 3}
		s.edge(l, s.sys.Locations[(i+1)%size], s.True, nil).Grants = []int{i % 2}
		l.Out[1].Requests = []int{0}
	}
	z3 := solver.NewSession("no-such-solver").Begin(s.Table)
	if New(z3, s.sys).Next(t.Context()) == nil || z3.Fault() != nil {
		t.Errorf("no counterexample; the solver's fault is %v", z3.Fault())
	}
}
