package hoa

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"pgregory.net/rapid"

	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/spec/spectest"
	"github.com/fairprove/fairprove/internal/spec/translate"
)

func TestMain(m *testing.M) { spectest.Main(m, 500) }

func parse(t rapid.TB, text string) *File {
	t.Helper()
	f, err := Parse("x.hoa", []byte(text))
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return f
}

const head = `HOA: v1 AP: 2 "a" "b" Start: 0 `

// samples pairs automata with formulas for the same words.
var samples = []struct {
	name, formula string
	converted     bool
	text          string
}{
	{"comments and unknown headers", "G a", false,
		`/* a /* nested */ one */ HOA: v1 tool: "x" "1" my-key: 3 t "\"" AP: 1 /**/ "a" Start: 0 properties: a properties: b
		Acceptance: 0 t --BODY-- State: 0 "named /*" [0] 0 --END-- /* after */`},
	{"version 1.1", "G F a", false,
		`HOA: v1.1 Start: 0 AP: 1 "a" Alias: @p.a 0 tool: "spot" "2.12" acc-name: Buchi Acceptance: 1 Inf(0)
		properties: state-acc !univ-branch complete properties: !weak spot.highlight.edges: 1 4 my.tool: v2.0
		--BODY-- State: 0 [@p.a] 1 [!@p.a] 0 State: 1 {0} [0] 1 [!0] 0 --END--`},
	{"aliases", "G(a & !b | !a & b)", false,
		`HOA: v1 Alias: @a 0 Alias: @1-x !@a&1 | @a&!(1|f) AP: 2 "a" "b" Start: 0 Acceptance: 0 t --BODY-- State: 0 [@1-x] 0 --END--`},
	{"implicit labels", "a U b", false,
		head + `Acceptance: 1 Inf(0) --BODY-- State: 2 State: 0 2 0 1 1 State: 1 {0} 1 1 1 1 --END--`},
	{"state labels and two starts", "G F b", false,
		head + `Start: 1 Acceptance: 1 (Inf(0)) --BODY-- State: [!1] 0 0 1 State: [1] 1 {0} 0 1 --END--`},
	{"marks on all edges of a state", "F a", false,
		head + `Acceptance: 1 Inf(0) --BODY-- State: 0 [!0] 0 [0] 1 State: 1 [t] 1 {0} --END--`},
	{"unused sets", "F a", false,
		head + `Acceptance: 3 t & Inf(2) --BODY-- State: 0 {0} [!0] 0 {1} [0] 1 State: 1 {2} [t] 1 --END--`},
	{"transition-based", "G F a", true,
		head + `Acceptance: 1 Inf(0) --BODY-- State: 0 [0] 0 {0} [t] 0 --END--`},
	{"generalised", "G F a & G F b", true,
		head + `acc-name: generalized-Buchi 2 Acceptance: 2 Inf(0)&Inf(1) --BODY-- State: 0 0 0 {0} 0 {1} 0 {1 0} --END--`},
	{"generalised, on states and edges", "G F a & G F b", true,
		head + `Acceptance: 2 Inf(1)&Inf(0) --BODY-- State: 0 [0] 1 [t] 0 State: 1 {0} [1] 0 {1} [t] 1 --END--`},
	{"none", "false", false, head + `Acceptance: 0 f --BODY-- State: 0 [t] 0 --END--`},
	{"no states", "false", false, `HOA: v1 States: 0 Acceptance: 0 t --BODY-- --END--`},
	{"aborted attempt", "true", false, `HOA: v1 States: --ABORT-- HOA: v1 Start: 0 Acceptance: 0 t --BODY-- State: 0 0 --END--`},
}

func TestSamples(t *testing.T) {
	for _, c := range samples {
		file := parse(t, c.text)
		f, err := ltl.ParsePlain(c.formula)
		if err != nil {
			t.Fatal(err)
		}
		want, err := translate.ToBuchi(f)
		if err != nil {
			t.Fatal(err)
		}
		a, b := file.Over(spectest.Props), want.Over(spectest.Props)
		for _, pair := range [][2]*buchi.Automaton{{a, b}, {b, a}} {
			if stem, loop, found, err := buchi.Difference(pair[0], pair[1]); found || err != nil {
				t.Errorf("%s: differs from %s on %v, %v (error: %v)", c.name, c.formula, stem, loop, err)
			}
		}
		if file.Converted != c.converted {
			t.Errorf("%s: converted is %v", c.name, file.Converted)
		}
	}
}

func TestEncodings(t *testing.T) {
	const text = "HOA: v1\nAP: 1 \"größe\"\nStart: 0\nAcceptance: 0 t\n--BODY--\nState: 0\n[0] 0\n--END--\n"
	var little, big []byte
	for _, unit := range utf16.Encode([]rune("\ufeff" + text)) {
		little, big = append(little, byte(unit), byte(unit>>8)), append(big, byte(unit>>8), byte(unit))
	}
	for _, variant := range []string{
		"\ufeff" + text, strings.ReplaceAll(text, "\n", "\r\n"), strings.ReplaceAll(text, "\n", "\r"), string(little), string(big), string(little[2:]),
	} {
		if f := parse(t, variant); !reflect.DeepEqual(f.Automaton, parse(t, text).Automaton) || f.PropPos[0].String() != "x.hoa:2:7" {
			t.Errorf("%q is read as %+v, with its proposition at %v", variant, f.Automaton, f.PropPos)
		}
	}
}

// Each faulty text has a ^ where the error must point.
func TestErrors(t *testing.T) {
	const body = head + "States: 2 Acceptance: 1 Inf(0) --BODY-- "
	for text, want := range map[string]string{
		"^":                      "HOA: v1",
		"^never { }":             "HOA: v1",
		"HOA: ^v2.1":             "version",
		"HOA: ^v1.":              "version",
		"HOA: v1.1 ^.x: 0":       `unexpected "."`,
		"HOA: v1.1 ^Alphabet:":   `with "AP:"`,
		"HOA: v1 properties: !^": "a property",
		"HOA: ^v2":               "version",
		"HOA: v1 ^/* /* */":      "no closing */",
		`HOA: v1 name: ^"x`:      "no closing quote",
		"HOA: v1 ^// x":          "/* like this */",
		"HOA: v1 ^--ABORT--":     "gave up",
		"HOA: v1 ^--BODY--":      `no "Acceptance:"`,
		"HOA: v1 ^State: 0":      `expected "--BODY--"`,
		"HOA: v1 ^Strat: 0":      `did you mean "Start:"?`,
		"HOA: v1 ^start: 0":      `did you mean "Start:"?`,
		"HOA: v1 Start: 0^&1":    "alternating",
		`HOA: v1 AP: ^2 "a"`:     "names 1",
		"HOA: v1 AP: ^65":        "the limit is 64",
		head + "^AP: 0":          "twice",
		head + "Alias: @a ^@b":   "not defined",
		`HOA: v1 AP: 2 "a"^"a"`:  "declared twice",

		"HOA: v1 States: ^99999999999999999999":                     "the limit is 20000",
		head + "Alias: @a t Alias: ^@a f":                           "defined twice",
		head + "Alias: @a ^2 Acceptance: 0 t --BODY--":              "proposition 2 is out of range",
		head + "Acceptance: 1 Inf(^1)":                              "acceptance set 1 is out of range",
		head + "Acceptance: 2 ^Fin(0)&Inf(1) --BODY--":              "acceptance with Fin is not supported",
		head + "Acceptance: 1 ^Fin(0) acc-name: co-Buchi --BODY--":  "co-Buchi acceptance",
		head + "Acceptance: 2 Inf(0) ^| Inf(1) --BODY--":            "disjunction",
		head + "Acceptance: 1 Inf(^!0) --BODY--":                    "complemented",
		head + "Alias: @a " + strings.Repeat("(", MaxDepth+1) + "^": "nested too deeply",

		body + "State: 0 [0] 0^":                   "--END--",
		body + "State: 0 [0] ^2":                   "state 2 is out of range",
		body + "State: 0 [^2] 0":                   "proposition 2 is out of range",
		body + "State: 0 [^a] 0":                   "number of a proposition",
		body + "State: 0 {^1}":                     "acceptance set 1 is out of range",
		body + "State: 0 [0] 0 ^& 1":               "alternating",
		body + "State: 0 State: ^0":                "listed twice",
		body + "State: 0 [0] ^1 --END--":           `no "State: 1"`,
		body + "State: ^0 0 0 0 --END--":           "implicit labels",
		body + "State: 0 [0] 0 ^1":                 "with and without",
		body + "State: [0] 0 ^[1] 0":               "cannot have one",
		body + "State: 0 --END-- ^HOA: v1":         "second automaton",
		body + "State: 0 --END-- ^junk":            "nothing after",
		"^" + strings.Repeat(" ", MaxBytes+1) + "": "too large",
	} {
		_, err := Parse("x.hoa", []byte(strings.Replace(text, "^", "", 1)))
		if fault, ok := errors.AsType[*Error](err); !ok || fault.Pos.Column != strings.Index(text, "^")+1 || !strings.Contains(fault.Msg, want) {
			t.Errorf("%.120s: got %v, want %q", text, err, want)
		}
	}
}

func TestRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := spectest.Automaton(t, 3, 5)
		a.Props = []string{`{s == "\\"}`, "/* b", "größe"}
		b := parse(t, Format(a, `a "name"`))
		if !slices.Equal(a.Props, b.Props) || !slices.Equal(a.Start, b.Start) || len(a.States) != len(b.States) || b.Converted {
			t.Fatalf("%+v is read back as %+v", a, b.Automaton)
		}
		for q := range a.States {
			for _, letter := range spectest.Letters(3) {
				if a.States[q].Accepting != b.States[q].Accepting || !slices.Equal(a.Next(q, letter), b.Next(q, letter)) {
					t.Fatalf("state %d differs on letter %03b", q, letter)
				}
			}
		}
	})
}

func FuzzParse(f *testing.F) {
	for _, c := range samples {
		f.Add([]byte(c.text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := Parse("x.hoa", data)
		if err != nil {
			if fault, ok := errors.AsType[*Error](err); !ok || !fault.Pos.IsValid() {
				t.Fatalf("the error %#v has no position", err)
			}
			return
		}
		text := Format(file.Automaton, "")
		if again := Format(parse(t, text).Automaton, ""); again != text {
			t.Fatalf("%s\nis read back as\n%s", text, again)
		}
	})
}
