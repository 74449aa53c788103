package finite

import (
	"context"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/spec/hoa"
	"github.com/fairprove/fairprove/internal/spec/spectest"
)

func TestMain(m *testing.M) { spectest.Main(m, 3000) }

// decideAll says which rules hold, each by a proof that the kernel accepted.
func decideAll(t rapid.TB, left, right *buchi.Automaton) map[kernel.Rule]bool {
	t.Helper()
	g, err := NewGame(left, right)
	if err != nil {
		t.Fatal(err)
	}
	holds := map[kernel.Rule]bool{}
	for _, rule := range kernel.Rules() {
		a, err := g.Decide(context.Background(), rule)
		if err != nil {
			t.Fatal(err)
		}
		holds[rule] = a.Proof != nil
	}
	return holds
}

func read(t *testing.T, name string) *buchi.Automaton {
	t.Helper()
	f, err := hoa.ReadFile("testdata/" + name + ".hoa")
	if err != nil {
		t.Fatal(err)
	}
	return f.Automaton
}

func TestExamples(t *testing.T) {
	data, err := os.ReadFile("testdata/expected.tsv")
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(strings.TrimSpace(string(data)), "\n")
	rules := strings.Fields(lines[0])[1:]
	for _, line := range lines[1:] {
		row := strings.Fields(line)
		holds := decideAll(t, read(t, row[0]+".left"), read(t, row[0]+".right"))
		for i, rule := range rules {
			if got := holds[kernel.Rule(rule)]; got != (row[i+1] == "yes") {
				t.Errorf("%s: %s holds is %v, want %s", row[0], rule, got, row[i+1])
			}
		}
	}
}

// byDefinition iterates the equations of docs/rules.md as they stand, on sets
// of pairs that are bit masks.
func byDefinition(left, right *buchi.Automaton) map[kernel.Rule]bool {
	width := len(right.States)
	where := func(test func(s, q int) bool) (x uint64) {
		for pair := range len(left.States) * width {
			if test(pair/width, pair%width) {
				x |= 1 << pair
			}
		}
		return x
	}
	answered := func(x uint64, moves, answers []int) bool {
		return !slices.ContainsFunc(moves, func(s int) bool {
			return !slices.ContainsFunc(answers, func(q int) bool { return x>>(s*width+q)&1 == 1 })
		})
	}
	step := func(x uint64) uint64 {
		return where(func(s, q int) bool {
			return !slices.ContainsFunc(spectest.Letters(2), func(e uint64) bool { return !answered(x, left.Next(s, e), right.Next(q, e)) })
		})
	}
	fix := func(x uint64, f func(uint64) uint64) uint64 {
		for next := f(x); next != x; next = f(x) {
			x = next
		}
		return x
	}
	const mu, nu = 0, ^uint64(0)
	idle := where(func(s, _ int) bool { return !left.States[s].Accepting })
	final := where(func(_, q int) bool { return right.States[q].Accepting })
	wait := func(x uint64) uint64 { return fix(mu, func(y uint64) uint64 { return x | step(y) }) }
	reach := func(x uint64) uint64 { return wait(final & step(x)) }
	delay := fix(nu, func(x uint64) uint64 { return reach(x) | idle&step(x) })
	holds := map[kernel.Rule]bool{}
	for rule, x := range map[kernel.Rule]uint64{
		kernel.Direct:        fix(nu, func(x uint64) uint64 { return (idle | final) & step(x) }),
		kernel.RightBiased:   fix(nu, reach),
		kernel.Delay:         delay,
		kernel.DoubleDelay:   wait(delay),
		kernel.RepeatedDelay: wait(fix(nu, func(x uint64) uint64 { return reach(wait(x)) | idle&step(x) })),
		kernel.Fair: fix(nu, func(x uint64) uint64 {
			return fix(mu, func(y uint64) uint64 {
				return fix(nu, func(z uint64) uint64 { return final&step(x) | step(y) | idle&step(z) })
			})
		}),
	} {
		holds[rule] = answered(x, left.Start, right.Start)
	}
	return holds
}

func TestRandomAutomata(t *testing.T) {
	inclusions := [][2]kernel.Rule{
		{kernel.Direct, kernel.Delay}, {kernel.RightBiased, kernel.Delay}, {kernel.Delay, kernel.DoubleDelay},
		{kernel.DoubleDelay, kernel.RepeatedDelay}, {kernel.RepeatedDelay, kernel.Fair},
	}
	separated := map[[2]kernel.Rule]int{}
	rapid.Check(t, func(t *rapid.T) {
		left, right := spectest.Automaton(t, 2, 5), spectest.Automaton(t, 2, 4)
		if rapid.Bool().Draw(t, "same edges") { // so that only acceptance can stand in the way
			right = left.Over(left.Props)
			for q := range right.States {
				right.States[q].Accepting = rapid.Bool().Draw(t, "accepting")
			}
		}
		holds := decideAll(t, left, right)
		for rule, want := range byDefinition(left, right) {
			if holds[rule] != want {
				t.Fatalf("%s holds is %v, but by its definition %v", rule, holds[rule], want)
			}
		}
		for _, pair := range inclusions {
			if holds[pair[0]] && !holds[pair[1]] {
				t.Fatalf("%s holds, but %s does not", pair[0], pair[1])
			} else if holds[pair[0]] != holds[pair[1]] {
				separated[pair]++
			}
		}
		stem, loop, found, err := buchi.Difference(left, right)
		if err != nil || holds[kernel.Fair] && found {
			t.Fatalf("a rule holds, but only the left side accepts %v, %v (error: %v)", stem, loop, err)
		}
	})
	t.Logf("cases that separate two rules: %v", separated)
}

func TestKernelRejectsAWeakenedStrategy(t *testing.T) {
	g, err := NewGame(read(t, "scheduler_forever.left"), read(t, "scheduler_forever.right"))
	if err != nil {
		t.Fatal(err)
	}
	for name, weaken := range map[string]func(*strategy){
		"flat ranks":   func(s *strategy) { clear(s.rank) },
		"no mode W":    func(s *strategy) { s.mode = func(int32) kernel.Mode { return kernel.L } },
		"missing pair": func(s *strategy) { s.used[slices.Max(s.used.members())] = false },
		"other rule":   func(s *strategy) { s.rule = kernel.DoubleDelay },
	} {
		s := g.play(kernel.RepeatedDelay, g.solve(kernel.RepeatedDelay))
		weaken(s)
		if _, err := s.check(t.Context()); err == nil {
			t.Errorf("%s: the kernel accepted it", name)
		}
	}
}

func TestNoStates(t *testing.T) {
	none, some := &buchi.Automaton{}, read(t, "safety.left")
	for _, c := range []struct {
		left, right *buchi.Automaton
		want        bool
	}{{none, none, true}, {none, some, true}, {some, none, false}} {
		for rule, got := range decideAll(t, c.left, c.right) {
			if got != c.want {
				t.Errorf("%d and %d states: %s holds is %v", len(c.left.States), len(c.right.States), rule, got)
			}
		}
	}
}

func TestTooLarge(t *testing.T) {
	for name, c := range map[string][2]*buchi.Automaton{
		"positions": {random(1, 20000, 2, 1), ring(20000)},
		"reachable": {ring(5700), ring(5701)},
	} {
		if _, err := NewGame(c[0], c[1]); err == nil || !strings.Contains(err.Error(), "limit") {
			t.Errorf("%s: got error %v, want one that states the limit", name, err)
		}
	}
}

func TestMemoryFollowsWhatIsReachable(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	if holds := decideAll(t, afterA(5700), afterA(5700)); !holds[kernel.Direct] || !holds[kernel.Fair] {
		t.Errorf("the rules by which a ring simulates itself are %v", holds)
	}
	runtime.ReadMemStats(&after)
	if used := (after.TotalAlloc - before.TotalAlloc) >> 20; used > 200 {
		t.Errorf("it allocated %d MiB", used)
	}
}

var anyLetter = []buchi.Cube{{}}

func ring(n int) *buchi.Automaton {
	a := &buchi.Automaton{Start: []int{0}}
	for q := range n {
		a.States = append(a.States, buchi.State{Accepting: q == 0, Edges: []buchi.Edge{{Label: anyLetter, To: (q + 1) % n}}})
	}
	return a
}

// random returns an automaton over two letters, with the given number of edges for each.
func random(seed uint64, n, edges int, accepting float64) *buchi.Automaton {
	r := rand.New(rand.NewPCG(seed, 0))
	a := &buchi.Automaton{Props: []string{"a"}, Start: []int{0}, States: make([]buchi.State, n)}
	for q := range a.States {
		a.States[q].Accepting = r.Float64() < accepting
		for range edges {
			for _, letter := range []buchi.Cube{{Pos: 1}, {Neg: 1}} {
				a.States[q].Edges = append(a.States[q].Edges, buchi.Edge{Label: []buchi.Cube{letter}, To: r.IntN(n)})
			}
		}
	}
	return a
}

// staircase is a ring on which a run may rest in every other state, and accepts in those between.
func staircase(n int) *buchi.Automaton {
	a := ring(n)
	a.Props = []string{"a"}
	for q := range a.States {
		if a.States[q].Accepting = q%2 == 1; q%2 == 0 {
			a.States[q].Edges = append(a.States[q].Edges, buchi.Edge{Label: anyLetter, To: q})
		}
	}
	a.States[n-1].Edges[0].Label = []buchi.Cube{{Pos: 1}}
	return a
}

// afterA is a ring that accepts when it has just read a.
func afterA(n int) *buchi.Automaton {
	a := ring(n)
	a.Props = []string{"a"}
	for q := range a.States {
		a.States[q].Edges = []buchi.Edge{{Label: []buchi.Cube{{Pos: 1}}, To: 0}, {Label: []buchi.Cube{{Neg: 1}}, To: q%(n-1) + 1}}
	}
	return a
}

// BenchmarkThousandStates decides all six rules, with the kernel's check of each yes.
func BenchmarkThousandStates(b *testing.B) {
	for _, c := range []struct {
		name        string
		left, right *buchi.Automaton
	}{
		{"random_unrelated", random(1, 1000, 2, 0.5), random(2, 1000, 2, 0.1)},
		{"random_related", random(1, 1000, 2, 0.3), random(2, 1000, 3, 0.7)},
		{"random_itself", random(1, 1000, 2, 0.3), random(1, 1000, 2, 0.3)},
		{"coprime_rings", ring(1000), ring(1001)},
		{"staircase", staircase(1000), afterA(1000)},
	} {
		b.Run(c.name, func(b *testing.B) {
			yes := 0
			for b.Loop() {
				yes = 0
				for _, holds := range decideAll(b, c.left, c.right) {
					if holds {
						yes++
					}
				}
			}
			b.ReportMetric(float64(yes), "yes")
		})
	}
}
