// Fairsim computes simulation relations between finite Büchi automata, and
// translates LTL formulas to such automata.
//
// Usage:
//
//	fairsim [-explain] LEFT.hoa RIGHT.hoa
//	fairsim -ltl FORMULA
//
// The manual is docs/fairsim.md.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/sync/errgroup"

	"github.com/fairprove/fairprove/internal/prove/finite"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/spec/hoa"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/spec/translate"
)

const usage = `usage: fairsim [-explain] LEFT.hoa RIGHT.hoa
       fairsim -ltl FORMULA

The first form says, for each rule, whether RIGHT simulates LEFT. A file named -
is standard input. It exits with 0 if any rule holds, 1 if none does, and 2 on bad input.

  -explain       print the proof of each yes, and the reason for each no
  -ltl FORMULA   print the formula's Büchi automaton in HOA format
`

// memoryTarget makes the collector work harder as the heap nears 2 GiB.
const memoryTarget = 1800 << 20

// The exit statuses.
const (
	success = iota
	noRule
	badInput
)

func main() {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(memoryTarget)
	}
	os.Exit(run(os.Args[1:]))
}

func run(args []string) int {
	flags := flag.NewFlagSet("fairsim", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	explain := flags.Bool("explain", false, "")
	var formulas, files []string
	flags.Func("ltl", "", func(text string) error { formulas = append(formulas, text); return nil })
	err := flags.Parse(args)
	for err == nil && flags.NArg() > 0 { // flags may follow files
		files = append(files, flags.Arg(0))
		err = flags.Parse(flags.Args()[1:])
	}

	status := success
	switch {
	case errors.Is(err, flag.ErrHelp):
		_, err = fmt.Print(usage)
	case err != nil:
		err = fmt.Errorf("%w\n%s", err, usage)
	case len(formulas) == 1 && len(files) == 0 && !*explain:
		err = printAutomaton(formulas[0])
	case len(formulas) > 0:
		err = fmt.Errorf("-ltl takes one formula, in quotes, and nothing else\n%s", usage)
	case len(files) != 2:
		err = fmt.Errorf("expected two automata, got %d\n%s", len(files), usage)
	default:
		status, err = compare(files[0], files[1], *explain)
	}
	if err == nil {
		return status
	}
	if _, positioned := errors.AsType[*hoa.Error](err); !positioned {
		fmt.Fprint(os.Stderr, "fairsim: ")
	}
	fmt.Fprintln(os.Stderr, strings.TrimSuffix(err.Error(), "\n"))
	return badInput
}

func printAutomaton(text string) error {
	f, err := ltl.ParsePlain(text)
	if fault, ok := errors.AsType[*ltl.Error](err); ok {
		return pointAt(text, fault)
	}
	a, err := translate.ToBuchi(f)
	if err != nil {
		return err
	}
	_, err = fmt.Print(hoa.Format(a, f.String()))
	return err
}

// pointAt places an error by characters, and marks the spot under the formula where that is legible.
func pointAt(text string, fault *ltl.Error) error {
	const longest = 200
	before := utf8.RuneCountInString(text[:fault.Offset])
	msg := fmt.Sprintf("column %d: %s", before+1, fault.Msg)
	if text != "" && len(text) <= longest && !strings.ContainsAny(text, "\t\r\n") {
		msg += fmt.Sprintf("\n  %s\n  %s^", text, strings.Repeat(" ", before))
	}
	return errors.New(msg)
}

func read(path string) (*hoa.File, error) {
	if path == "-" {
		return hoa.Read("<standard input>", os.Stdin)
	}
	return hoa.ReadFile(path)
}

func compare(leftPath, rightPath string, explain bool) (status int, err error) {
	if leftPath == "-" && rightPath == "-" {
		return 0, errors.New("only one automaton can come from standard input")
	}
	left, err := read(leftPath)
	if err != nil {
		return 0, err
	}
	right, err := read(rightPath)
	if err != nil {
		return 0, err
	}
	game, err := finite.NewGame(left.Automaton, right.Automaton)
	if err != nil {
		return 0, err
	}
	rules := kernel.Rules()
	holds, texts := make([]bool, len(rules)), make([]string, len(rules))
	var group errgroup.Group
	group.SetLimit(finite.MaxReachable / max(1, game.Reachable())) // together they take no more memory than one may
	for i, rule := range rules {
		group.Go(func() (err error) {
			holds[i], texts[i], err = decide(game, rule, explain)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return 0, err
	}

	var out strings.Builder
	out.WriteString(strings.Join(texts, ""))
	if status = noRule; slices.Contains(holds, true) {
		status = success
	}
	if explain && status == noRule {
		out.WriteString(game.ExplainFailure())
	}
	if explain && (left.Converted || right.Converted) {
		out.WriteString("acceptance was first moved onto states, so the numbers above are not those in the files\n")
	}
	_, err = fmt.Print(out.String())
	return status, err
}

// decide keeps only the text of an answer, since its proof may be large.
func decide(game *finite.Game, rule kernel.Rule, explain bool) (holds bool, text string, err error) {
	a, err := game.Decide(context.Background(), rule)
	if err != nil {
		return false, "", err
	}
	if text = fmt.Sprintln(rule, "no"); a.Proof != nil {
		holds, text = true, fmt.Sprintln(rule, "yes")
	}
	if explain {
		text += a.Explain()
	}
	return holds, text, nil
}
