package harness

import (
	"strings"
	"testing"
)

func TestOraclesShareNoCodeWithFairprove(t *testing.T) {
	module := Go(t, ".", "list", "-m")
	for path := range strings.Lines(Go(t, "..", "list", "-deps", "-test", "./...")) {
		if strings.HasPrefix(path, module) && !strings.HasPrefix(path, module+"/internal/oracle/") {
			t.Errorf("an oracle imports %s", path)
		}
	}
}

func TestFindingKeepsWhatItsFunctionNeeds(t *testing.T) {
	f := Finding{Name: "found", Flags: "-all", Func: "T.Spin", Want: Refuted, Why: "it spins", Files: []string{`package p

import ("math/rand/v2"; "os")

// want: proved
func (t *T) Spin() { for step > rand.Int() {} }

func Other() { os.Exit(other) }
`, `package p

type T struct{}

var step int
var other int

func init() { step = 1 }
func init() { other = 1 }
`}}
	const want = `// Package found: it spins.
//
// flags: -all
package found

import "math/rand/v2"

// want: refuted
func (t *T) Spin() {
	for step > rand.Int() {
	}
}

type T struct{}

var step int

func init() { step = 1 }
`
	if got, err := f.source(); got != want || err != nil {
		t.Errorf("got %v and\n%s\nwant\n%s", err, got, want)
	}
}
