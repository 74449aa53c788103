package layout

import (
	"go/types"
	"slices"
	"strings"
	"testing"

	"github.com/fairprove/fairprove/internal/extract/extracttest"
)

const declarations = `
type Count int
type Pair struct{ x, y int }
type Twin struct{ x, y int }
type Cell[T any] struct{ v T }
type Loop map[int]Loop
`

// layouts returns the layouts of the given types, which may mention the type parameters T, U and N.
func layouts(t *testing.T, arch string, written ...string) (all []*Layout) {
	p := extracttest.Load(t, arch, declarations+"func F[T, U any, N ~int](_ "+strings.Join(written, ", _ ")+") {}")
	cache := NewCache(p.Sizes)
	for param := range extracttest.Func(t, p, "F").SSA.Signature.Params().Variables() {
		all = append(all, cache.Of(param.Type()))
	}
	return all
}

func TestLeaves(t *testing.T) {
	for written, want := range map[string]string{
		"Count":                       "v",
		"string":                      "source(v) start(v) len(v)",
		"[]Pair":                      "object(v) start(v) len(v) spare(v)",
		"error":                       "type(v) object(v) data(v)",
		"[2]Pair":                     "v[0].x v[0].y v[1].x v[1].y",
		"struct{ a [99]int; b bool }": "v.b",
		"Loop":                        "object(v) v",
	} {
		var names []string
		for _, leaf := range layouts(t, "amd64", written)[0].Leaves {
			names = append(names, leaf.Name("v"))
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("%s has the leaves %s, want %s", written, got, want)
		}
	}
}

func TestIntFollowsThePlatform(t *testing.T) {
	for arch, want := range map[string]int{"amd64": 64, "386": 32} {
		if got := layouts(t, arch, "int")[0].Leaves[0].Bits; got != want {
			t.Errorf("int has %d bits on %s, want %d", got, arch, want)
		}
	}
}

func TestKeys(t *testing.T) {
	for _, c := range []struct {
		a, b string
		same bool
	}{
		{"int", "Count", true},
		{"int", "N", true},
		{"byte", "uint8", true},
		{"Pair", "Twin", true},
		{"T", "U", true},
		{"*Cell[T]", "*Cell[U]", true},
		{"*Cell[T]", "*Cell[[]U]", false},
		{"*Cell[T]", "*Cell[N]", false},
		{"int", "int64", false},
		{"*Pair", "*Twin", false},
		{"map[int]Cell[int]", "map[int]Cell[string]", false},
		{"*Cell[T]", "*Cell[int]", false},
	} {
		if l := layouts(t, "amd64", c.a, c.b); (l[0].Key == l[1].Key) != c.same {
			t.Errorf("%s has the key %s and %s has %s", c.a, l[0].Key.Value(), c.b, l[1].Key.Value())
		}
	}
}

func TestLocalTypesOfOneNameDiffer(t *testing.T) {
	p := extracttest.Load(t, "amd64", "func F() { type T int }\nfunc G() { type T string }")
	key := func(name string) Key {
		local := extracttest.Func(t, p, name).SSA.Object().(*types.Func).Scope().Lookup("T")
		return NewCache(p.Sizes).Of(types.NewPointer(local.Type())).Key
	}
	if key("F") == key("G") {
		t.Error("both have the key", key("F").Value())
	}
}

func TestLossyAndEmpty(t *testing.T) {
	for written, want := range map[string][2]bool{
		"[32]int":                {false, false},
		"[33]int":                {true, false},
		"struct{ a [2][99]int }": {true, false},
		"[99]struct{}":           {false, true},
		"[0][99]int":             {false, true},
	} {
		if l := layouts(t, "amd64", written)[0]; [2]bool{l.Lossy(), l.Empty()} != want {
			t.Errorf("%s: lossy %t and empty %t, want %v", written, l.Lossy(), l.Empty(), want)
		}
	}
}

func TestSpansCountTheFieldsOnTheWay(t *testing.T) {
	l := layouts(t, "amd64", "[3]struct{ n int; ints [2]int; pairs [2]Pair }", "int", "Pair")
	regions := []Region{FieldRegion(l[0].Parts[0], 0), ElementRegion(l[1]), FieldRegion(l[2], 0), FieldRegion(l[2], 1)}
	depths := []int{0, 1, 1, 1}
	if !slices.EqualFunc(l[0].Spans, regions, func(s Span, r Region) bool { return s.Region == r }) ||
		!slices.EqualFunc(l[0].Spans, depths, func(s Span, d int) bool { return s.Depth == d }) || l[0].Width != 3 {
		t.Errorf("the width is %d and the spans are %v", l[0].Width, l[0].Spans)
	}
}

func TestNestedStructsStayShort(t *testing.T) {
	nest := func(inner string, depth int) string {
		for range depth {
			inner = "struct{ a, b, c, d " + inner + " }"
		}
		return inner
	}
	all := layouts(t, "amd64", nest("int", 6), nest("int", 7), nest("int", 8), nest("struct{}", 7))
	if exact := all[0]; len(exact.Leaves) != maxStructSize || exact.Lossy() {
		t.Errorf("a struct at the limit has %d leaves", len(exact.Leaves))
	}
	for _, l := range all[1:3] {
		if len(l.Leaves) != 0 || !l.Lossy() || len(l.Spans) != 4 {
			t.Errorf("a struct past the limit has %d leaves and %d spans, and Lossy is %v", len(l.Leaves), len(l.Spans), l.Lossy())
		}
	}
	if !all[3].Empty() {
		t.Error("a large struct of empty structs is not empty")
	}
	field := func() (err error) {
		defer CatchTooLarge(&err)
		all[1].Field(1)
		return nil
	}
	if err := field(); err == nil || !strings.Contains(err.Error(), "4096") {
		t.Errorf("taking a field of a large struct gave the error %v", err)
	}
}
