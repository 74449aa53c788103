// Fairprove proves that Go code makes progress.
//
// Usage:
//
//	fairprove [flags] [packages]
//
// It checks the //fair: claims in the named packages, and answers each with a
// checked proof, a counterexample, or the reason why it found neither.
// Run fairprove -help for the flags.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"strings"
	"syscall"

	"github.com/fairprove/fairprove/internal/driver"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/since"
	"github.com/fairprove/fairprove/internal/smt/solver"
)

// The exit statuses.
const (
	allProved = 0
	notProved = 1
	trouble   = 2
)

func main() {
	driver.PaceCollector()
	os.Exit(run(os.Args[1:]))
}

func run(args []string) int {
	o, err := parseFlags(args)
	if errors.Is(err, flag.ErrHelp) {
		printUsage(os.Stdout)
		return allProved
	} else if err != nil {
		fmt.Fprintf(os.Stderr, "fairprove: %v\nusage: fairprove [flags] [packages]; fairprove -help lists the flags\n", err)
		return trouble
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C does not wait
	if o.version {
		printVersion(ctx, o.run.Solver)
		return allProved
	}

	out := newOutput(o)
	if err := checkPackages(ctx, o, out); err != nil {
		if ctx.Err() != nil {
			err = errors.New("interrupted")
		}
		out.fail(err)
		return trouble
	}
	if slices.ContainsFunc(out.results, (*report.Result).Fails) {
		return notProved
	}
	return allProved
}

func checkPackages(ctx context.Context, o *options, out *output) error {
	if err := o.prepareDestinations(ctx); err != nil {
		return err
	}
	if err := out.readBaseline(); err != nil {
		return err
	}
	out.status.show("loading packages")
	sources, err := program.List(ctx, o.load)
	if err != nil {
		return err
	}
	if o.since != "" {
		if sources.Changes, err = since.Changes(ctx, out.text.Dir, o.since); err != nil {
			return err
		}
	}
	out.skipped(sources.Skipped)
	if err = proveAndHunt(ctx, o, sources, out); err == nil {
		out.incomplete = sources.Faults
		err = errors.Join(out.finishBaseline(sources), out.finish())
	}
	if err == nil && o.pin {
		err = out.pinProofs(ctx, sources)
	}
	return withFaults(err, sources)
}

// withFaults adds to err, which may be nil, why some packages were dropped from the run.
func withFaults(err error, sources *program.Sources) error {
	const mostNamed = 10
	if len(sources.Dropped) == 0 {
		return err
	}
	names := strings.Join(sources.Dropped[:min(len(sources.Dropped), mostNamed)], ", ")
	if more := len(sources.Dropped) - mostNamed; more > 0 {
		names += fmt.Sprintf(" and %d more", more)
	}
	return errors.Join(sources.Faults, errors.New("not checked, because of these errors: "+names), err)
}

func printVersion(ctx context.Context, command string) {
	fmt.Printf("fairprove %s (%s %s/%s)\n", report.Version(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	session := solver.NewSession(command)
	defer session.Close()
	if version, err := session.Version(ctx); err != nil {
		fmt.Fprintln(os.Stderr, "fairprove:", err)
	} else {
		fmt.Println("Z3", version)
	}
}
