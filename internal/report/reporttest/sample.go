// Package reporttest makes results for the tests of the report formats.
package reporttest

import (
	"go/token"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fairprove/fairprove/internal/report"
)

// Markup is source text that a careless report would let act as markup.
const Markup = `</script><img src=x> [a](b) {0}`

const source = `package p

//fair:noleaks
func Leak(n int) {
	c := make(chan string)
	go func() {
		é, _ := 0, send(c, "` + Markup + `")
	}()
}

//fair:terminates
func Down(n int) {
	for n > 0 {
		n--
	}
}
`

// Sample writes a source file under a new root, and returns a result of each verdict about it.
func Sample(t *testing.T) (root string, results []*report.Result) {
	root = t.TempDir()
	file := filepath.Join(root, "my p.go")
	if err := os.WriteFile(file, []byte(source), 0o666); err != nil {
		t.Fatal(err)
	}
	at := func(text string) token.Position {
		before, _, _ := strings.Cut(source, text)
		return token.Position{Filename: file, Line: strings.Count(before, "\n") + 1, Column: len(before) - strings.LastIndex(before, "\n")}
	}
	return root, []*report.Result{
		{
			Package: "m/p", Func: "Leak", Claim: "noleaks", Pos: at("//fair:noleaks"), Verdict: report.Refuted,
			Trace: &report.Trace{
				Inputs: []report.Value{{Name: "n", Value: "0"}},
				Stem:   []report.Step{{Pos: at("go func")}, {Pos: at("}\n\n//fair:term"), Text: "returns"}},
				Loop:   []report.Step{{Pos: at("send(c"), Goroutine: "go 1", Text: "waits", Values: []report.Value{{Name: "s", Value: Markup}}}},
			},
		},
		{
			Package: "m/p", Func: "Down", Claim: "terminates", Pos: at("//fair:terminates"), Verdict: report.Proved,
			Rule: "rb", Assumes: []string{"calls return"}, Explanation: "R-Delay: n falls\n",
			Warnings: []report.Warning{{Pos: at("for n"), Text: "the hint fails"}},
			Loops:    []report.Loop{{Pos: at("for n"), Invariants: []string{"n <= 9"}, Ranks: []string{"n"}}},
			Automaton: &report.Automaton{
				States: []report.State{{Initial: true}, {Accepting: true}},
				Edges:  []report.Edge{{From: 0, To: 0, Label: "!exited"}, {From: 0, To: 1, Label: "exited"}, {From: 1, To: 1, Label: "true"}},
			},
		},
		{
			Package: "m/p", Func: "Down", Claim: "loops", Pos: at("Down"), Implicit: true, Verdict: report.Conditional,
			Condition: "//fair:requires n >= 0",
		},
		{
			Package: "m/p", Func: "Down", Claim: "ensures", Pos: at("Down"), Verdict: report.Unknown,
			Reason: "no rank was found", ReasonPos: at("for n"), Round: "n = 1", Hint: "//fair:decreases n", Advice: "write a hint",
		},
	}
}
