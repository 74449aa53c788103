package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/fairprove/fairprove/internal/atomicfile"
	"github.com/fairprove/fairprove/internal/baseline"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/report/page"
	"github.com/fairprove/fairprove/internal/report/sarif"
)

// maxErrors is how many faults in the input are printed.
const maxErrors = 50

// An output sends a run's results wherever the flags say.
type output struct {
	*options
	text   report.Text
	rows   report.JSON
	status status
	files  report.Files
	known  baseline.Baseline

	results  []*report.Result
	warnings []report.Warning
	warned   map[report.Warning]bool // those of results that have been printed
	causes   report.Causes
	repeats  int // the findings that are not listed, since their cause is
	// incomplete holds the faults for which some packages have no results.
	incomplete program.Errors
}

func newOutput(o *options) *output {
	dir, _ := os.Getwd()
	return &output{
		options: o,
		warned:  map[report.Warning]bool{},
		causes:  report.Causes{},
		text:    report.Text{Out: os.Stdout, Dir: dir, Color: !o.json && wantsColor(os.Stdout), Explain: o.explain, Quiet: o.quiet || o.run.Auto && !o.verbose, Verbose: o.verbose},
		rows:    report.JSON{Out: os.Stdout, Explain: o.explain},
		status:  status{enabled: isTerminal(os.Stderr)},
		files:   report.Files{Certs: o.certs, Repro: o.repro},
	}
}

// remarks is where all but the results go, so that -json writes nothing else to standard output.
func (out *output) remarks() io.Writer {
	out.status.clear()
	if out.json {
		return os.Stderr
	}
	return os.Stdout
}

func (out *output) result(original *report.Result) error {
	r := new(*original) // the cache is yet to keep the original
	out.applyBaseline(r)
	written, err := out.files.Write(r)
	if err != nil {
		return err
	}
	kept := *r
	kept.Certificate, kept.Repro, kept.Dump = "", "", ""
	out.results = append(out.results, &kept)
	if out.json {
		out.status.clear()
		return out.rows.Write(r)
	}
	// A hint that fails does so for each claim of its function.
	r.Warnings = slices.DeleteFunc(slices.Clone(r.Warnings), func(w report.Warning) bool { return out.warned[w] })
	if out.text.Quiet && out.causes.Repeats(r) {
		out.repeats++
		return nil
	}
	for _, w := range r.Warnings {
		out.warned[w] = true
	}
	if out.text.Passes(r) {
		for _, w := range r.Warnings {
			fmt.Fprintln(out.remarks(), out.text.Warning(w))
		}
		return nil
	}
	out.status.clear()
	if err := out.text.Write(r); err != nil || written == "" {
		return err
	}
	_, err = fmt.Fprintf(os.Stdout, "    wrote %s\n", written)
	return err
}

func (out *output) warning(w report.Warning) {
	out.warnings = append(out.warnings, w)
	fmt.Fprintln(out.remarks(), out.text.Warning(w))
}

func (out *output) skipped(files []program.Skipped) {
	for _, s := range files {
		fmt.Fprintf(out.remarks(), "%s: %s\n", out.text.Position(s.Pos()), s.Note())
	}
}

func (out *output) progress(done, total int) {
	out.status.show(fmt.Sprintf("checked %d of %d claims", done, total))
}

func (out *output) finish() (err error) {
	for _, fault := range out.incomplete {
		if fault.Pos.IsValid() {
			out.warnings = append(out.warnings, report.Warning{Pos: fault.Pos, Text: "this package and its importers are not checked: " + fault.Msg})
		}
	}
	switch w := out.remarks(); {
	case len(out.results) == 0 && len(out.incomplete) > 0:
	case len(out.results) == 0:
		fmt.Fprintln(w, out.noClaims())
	case !out.json:
		if !out.explain && slices.ContainsFunc(out.results, func(r *report.Result) bool {
			return r.Claim == "loops" && r.Verdict == report.Unknown && !out.text.Passes(r)
		}) {
			fmt.Fprintln(w, "for what to do about an unknown loop, add -explain -run NAME")
		}
		if out.repeats > 0 {
			fmt.Fprintf(w, "the same faults refute %d more of the claims; -v lists them\n", out.repeats)
		}
		if line := report.CountProved(out.results); line != "" && out.run.Auto {
			fmt.Fprintln(w, line)
		}
		if line := report.CountSuppressed(out.results); line != "" {
			fmt.Fprintln(w, line)
		}
		_, err = fmt.Fprintln(w, report.Count(out.results))
	}
	return errors.Join(err, out.writeReport(out.sarif, sarif.Write), out.writeReport(out.html, page.Write))
}

func (out *output) writeReport(file string, write func(io.Writer, string, []*report.Result, []report.Warning) error) error {
	if file == "" {
		return nil
	}
	var text bytes.Buffer
	if err := write(&text, report.Root(out.text.Dir), out.results, out.warnings); err != nil {
		return err
	}
	return atomicfile.Write(file, text.Bytes())
}

func (out *output) noClaims() string {
	where := "no claims found"
	if out.run.Run != nil {
		where += fmt.Sprintf(" in functions that match -run %q", out.run.Run)
	}
	if out.run.Shard.Count > 1 {
		where += " in this shard"
	}
	if out.since != "" {
		return where + " in code that differs from " + out.since
	}
	if out.run.All {
		return where + ": there is no loop or recursion to check"
	}
	return where + ": use -auto to look for leaks, deadlocks and hangs with no annotations, or -all for loops alone, or write //fair:terminates above a function"
}

func (out *output) fail(err error) {
	out.status.clear()
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, part := range joined.Unwrap() {
			out.fail(part)
		}
		return
	}
	faults, ok := errors.AsType[program.Errors](err)
	if !ok {
		faults = program.Errors{{Msg: err.Error()}}
	}
	for _, f := range faults[:min(len(faults), maxErrors)] {
		place := "fairprove"
		if f.Pos.IsValid() {
			place = out.text.Position(f.Pos)
		}
		fmt.Fprintf(os.Stderr, "%s: %s\n", place, f.Msg)
	}
	if len(faults) > maxErrors {
		fmt.Fprintf(os.Stderr, "fairprove: and %d more errors\n", len(faults)-maxErrors)
	}
}
