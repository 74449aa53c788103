package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"regexp"
	"runtime"
	"strings"
	"time"

	"github.com/fairprove/fairprove/internal/cache"
	"github.com/fairprove/fairprove/internal/driver"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/spec/suggest"
)

const usage = `usage: fairprove [flags] [packages]

With -auto, fairprove looks for leaks, deadlocks and hangs in Go packages (default ".").
It also proves the //fair: claims in them, such as

	//fair:terminates
	//fair:prove G(recv(in) -> F send(out))

It exits 1 if it finds a bug or cannot prove a written claim, 2 if it could not do its job, and otherwise 0.

`

// options is the command line.
type options struct {
	load program.Config
	run  driver.Config
	hunt time.Duration

	json, explain, version    bool
	certs, repro, sarif, html string
	quiet, verbose            bool
	baseline, since           string
	pin, diff                 bool
	updateBaseline            bool
}

func newFlagSet(o *options) *flag.FlagSet {
	set := flag.NewFlagSet("fairprove", flag.ContinueOnError)
	set.SetOutput(io.Discard)
	set.BoolVar(&o.run.Auto, "auto", false, "as -all, and also look for leaks, deadlocks and loops that do not stop, with no annotations")
	set.BoolVar(&o.pin, "pin", false, "as -auto, and write what it proves into the source as directives")
	set.BoolVar(&o.diff, "diff", false, "as -pin, but show the edits instead of making them")
	set.BoolVar(&o.run.All, "all", false, "also check that the loops and recursion of every function end, with no annotations")
	set.DurationVar(&o.hunt, "hunt", 0, "as -all, and then run the code for this `duration` to find inputs on which the unproved loops hang")
	set.BoolVar(&o.run.Strict, "strict", false, "count run-time errors as panics, and let outside code write any memory that has escaped")
	set.BoolVar(&o.run.Infer, "infer", true, "search for invariants and measures; with -infer=false, use hints only")
	set.Func("run", "check only the functions whose name (F or T.F) matches `regexp`", func(text string) (err error) {
		o.run.Run, err = regexp.Compile(text)
		return err
	})
	set.Func("shard", "check only part `I/N` of N disjoint parts, counted from 1", func(text string) (err error) {
		o.run.Shard, err = parseShard(text)
		return err
	})
	set.StringVar(&o.since, "since", "", "check only the claims that rest on code which differs from this git `revision`")
	set.StringVar(&o.baseline, "baseline", "", "do not fail on the findings in `file`")
	set.BoolVar(&o.updateBaseline, "update-baseline", false, "write this run's findings to the file of -baseline")
	set.StringVar(&o.load.Tags, "tags", "", "build `tags`, separated by commas")
	set.BoolVar(&o.load.Tests, "test", false, "include test files")
	set.DurationVar(&o.run.Timeout, "timeout", 0, fmt.Sprintf("time for one claim (default: about %v of counted work, less for -all and -auto)", driver.WrittenBudget))
	set.IntVar(&o.run.Jobs, "j", 0, "check `N` claims at once (default: one a processor)")
	set.Func("memory", "keep the whole run within `size`, such as 4GiB (default 2GiB, or 1GiB a worker if that is more)", func(text string) (err error) {
		o.run.Memory, err = driver.ParseMemory(text)
		return err
	})
	set.StringVar(&o.run.Solver, "solver", "z3", "the `command` that runs Z3")
	set.StringVar(&o.run.CacheDir, "cache", "", "keep results in `folder` between runs, or \"off\" (default: in the user's cache folder)")
	set.BoolVar(&o.json, "json", false, "write one JSON object a claim")
	set.BoolVar(&o.quiet, "q", false, "list only what fails the run")
	set.BoolVar(&o.verbose, "v", false, "list every claim")
	set.BoolVar(&o.explain, "explain", false, "print why each claim holds, or the full report on why it was not proved")
	set.BoolVar(&o.run.Dump, "dump", false, "print each claim's transition system")
	set.StringVar(&o.certs, "certs", "", "write each proof to `folder` as SMT-LIB, for another solver to confirm")
	set.StringVar(&o.repro, "repro", "", "write to `folder` a Go test for each refutation that can be replayed")
	set.StringVar(&o.sarif, "sarif", "", "write a SARIF 2.1.0 report to `file`")
	set.StringVar(&o.html, "html", "", "write a self-contained HTML report to `file`")
	set.BoolVar(&o.version, "version", false, "print the versions of fairprove and of the solver")
	return set
}

func printUsage(w io.Writer) {
	set := newFlagSet(&options{})
	set.SetOutput(w)
	fmt.Fprint(w, usage)
	set.PrintDefaults()
}

// parseFlags takes flags before and after the packages.
func parseFlags(args []string) (*options, error) {
	o := &options{}
	set := newFlagSet(o)
	requireValues(set)
	for {
		if err := set.Parse(args); err != nil {
			return nil, withSuggestion(set, err)
		}
		if set.NArg() == 0 {
			break
		}
		o.load.Patterns, args = append(o.load.Patterns, set.Arg(0)), set.Args()[1:]
	}
	var err error
	set.Visit(func(f *flag.Flag) {
		if f.Name == "timeout" && o.run.Timeout <= 0 || f.Name == "hunt" && o.hunt <= 0 || f.Name == "j" && o.run.Jobs <= 0 {
			err = fmt.Errorf("-%s must be more than 0", f.Name)
		}
	})
	o.pin = o.pin || o.diff
	o.run.Auto = o.run.Auto || o.pin
	o.run.All = o.run.All || o.run.Auto || o.hunt > 0
	o.load.KeepGoing, o.run.KeepGoing = true, true
	o.run.Memory = cmp.Or(o.run.Memory, driver.DefaultMemory(cmp.Or(o.run.Jobs, runtime.GOMAXPROCS(0))))
	o.run.CacheDir = cache.Dir(o.run.CacheDir)
	o.run.Explain = o.explain || o.html != ""
	o.run.Draw = o.html != ""
	o.run.Certs = o.certs != ""
	o.run.Repro = o.repro != ""
	return o, cmp.Or(err, o.conflict())
}

// conflict reports flags that make no sense together, or alone.
func (o *options) conflict() error {
	switch {
	case o.quiet && o.verbose:
		return errors.New("-q and -v exclude each other")
	case o.updateBaseline && o.baseline == "":
		return errors.New("-update-baseline needs -baseline FILE")
	}
	return nil
}

func withSuggestion(set *flag.FlagSet, err error) error {
	name, ok := strings.CutPrefix(err.Error(), "flag provided but not defined: ")
	if !ok {
		return err
	}
	var names []string
	set.VisitAll(func(f *flag.Flag) { names = append(names, "-"+f.Name) })
	return fmt.Errorf("%w%s", err, suggest.DidYouMean(name, names))
}
