package cuts

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/extracttest"
	"github.com/fairprove/fairprove/internal/extract/library"
	"github.com/fairprove/fairprove/internal/extract/policy"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

func build(t *testing.T, arch, text string, atoms ...string) (*ts.System, error) {
	p := extracttest.Load(t, arch, text)
	world := exec.NewWorld(p, library.Standard{})
	world.Policy = policy.Standard{}
	m := exec.New(t.Context(), world, "F", exec.Options{Root: extracttest.Func(t, p, "F").SSA, Atoms: atoms})
	return m.System, Build(m)
}

func mustBuild(t *testing.T, arch, text string, atoms ...string) *ts.System {
	sys, err := build(t, arch, text, atoms...)
	if err != nil {
		t.Fatal(err)
	}
	return sys
}

func firstLoop(sys *ts.System) *ts.Location {
	return sys.Locations[slices.IndexFunc(sys.Locations, func(l *ts.Location) bool { return l.Loop != nil })]
}

func TestOnlyWhatChangesAndMattersIsCarried(t *testing.T) {
	for body, want := range map[string]string{
		"for i, sum := 0, 0; i < n; i++ { sum += i }":  "i",
		"for step := 2; n > 0; n -= step { step = 2 }": "n",
		"for c.pos < n { c.pos++ }":                    "c.pos",
		"p := &n; for *p > 0 { func() { *p-- }() }":    "n",
		"for i := 0; s[i] > 0; i = s[i] { s[i]-- }":    "elements[] i",
	} {
		var names []string
		for _, v := range firstLoop(mustBuild(t, "amd64", "func F(n int, c *struct{ pos int }, s []int) {"+body+"}")).Loop.Carried {
			if names = append(names, v.Name); v.Sort.IsArray() {
				names[len(names)-1] += "[]"
			}
		}
		slices.Sort(names)
		if got := strings.Join(names, " "); got != want {
			t.Errorf("%s carries %s, want %s", body, got, want)
		}
	}
}

func TestBranchesDoNotMultiply(t *testing.T) {
	size := func(branches int) int {
		sys := mustBuild(t, "amd64", "func F(a, b int8) { for a > 0 {"+strings.Repeat("if a > b { a = b } else { b = a / 2 }\n", branches)+"} }")
		if len(sys.Locations) > 4 {
			t.Errorf("%d branches give %d locations", branches, len(sys.Locations))
		}
		return sys.Terms.Size()
	}
	if few, many := size(20), size(40); many > 4*few {
		t.Errorf("twice the branches take %d terms in place of %d", many, few)
	}
}

func TestEveryEventIsFollowedBySilence(t *testing.T) {
	sys := mustBuild(t, "amd64", "func F() {\nfor {\n//fair:event tick\n//fair:event tick\n}\n}", "tick")
	fires := func(t *ts.Transition) bool { return !t.Letter[0].IsFalse() }
	events := 0
	for _, l := range sys.Locations {
		for _, step := range l.Out {
			if fires(step) {
				if events++; slices.ContainsFunc(step.To.Out, fires) {
					t.Errorf("two events in a row:\n%v", sys)
				}
			}
		}
	}
	if events != 2 {
		t.Errorf("%d transitions fire the event, want 2", events)
	}
}

func TestOnlyWideCountersRunOn(t *testing.T) {
	for _, c := range []struct {
		arch, body string
		want       bool
	}{
		{"amd64", "for n != 0 { n-- }", true},
		{"amd64", "for i := 0; i < n; i++ {}", false},
		{"amd64", "for u := uint(n); u != 7; u-- {}", false},
		{"amd64", "for n != 0 { n += 1 << 40 }", false},
		{"386", "for n != 0 { n-- }", false},
	} {
		loop := firstLoop(mustBuild(t, c.arch, "func F(n int) {"+c.body+"}"))
		if got := !loop.Loop.Carried[0].Range.Finite(); got != c.want {
			t.Errorf("%s on %s: the counter is unbounded: %t", c.body, c.arch, got)
		}
	}
}

func TestLengthsFitInAnInt(t *testing.T) {
	for arch, want := range map[string]term.Range{"amd64": term.Between(0, exec.MaxLength), "386": term.Between(0, 1<<31-1)} {
		length := mustBuild(t, arch, "func F(s string) {}").Arguments[0].Terms[2]
		if !length.Range.Within(want) || !want.Within(length.Range) {
			t.Errorf("on %s a length is in %v, want %v", arch, length.Range, want)
		}
	}
}

func TestConcurrencyIsLeftToItsOwnModel(t *testing.T) {
	if _, err := build(t, "amd64", "func F(c chan int) { func() { <-c }() }"); !errors.Is(err, ErrConcurrent) {
		t.Errorf("got %v", err)
	}
}
