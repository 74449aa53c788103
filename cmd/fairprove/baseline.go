package main

import (
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"slices"

	"github.com/fairprove/fairprove/internal/atomicfile"
	"github.com/fairprove/fairprove/internal/baseline"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/report"
)

func (out *output) readBaseline() (err error) {
	if out.baseline == "" {
		return nil
	}
	if out.known, err = baseline.Read(out.baseline); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if out.updateBaseline {
		return nil
	}
	return fmt.Errorf("there is no baseline %s: add -update-baseline to write it", out.baseline)
}

func (out *output) applyBaseline(r *report.Result) {
	if out.known.Suppress(r); out.updateBaseline && r.Fails() {
		r.Suppressed.By = report.ByBaseline
	}
}

var testName = regexp.MustCompile(`^(Test|Benchmark|Fuzz|Example)`)

// finishBaseline writes the baseline, or says that it has entries to spare.
func (out *output) finishBaseline(sources *program.Sources) error {
	if !out.updateBaseline {
		if n := out.known.Mended(out.results); n > 0 {
			fmt.Fprintf(out.remarks(), "note: %d of the claims in %s are proved now; -update-baseline takes them out\n", n, out.baseline)
		}
		return nil
	}
	whole := out.run.Run == nil && out.run.Shard.Count <= 1 && out.since == ""
	updated := out.known.Updated(out.results, func(c baseline.Claim) bool {
		return whole && out.run.Makes(c.Name) && (out.load.Tests || !testName.MatchString(c.Func)) &&
			slices.ContainsFunc(sources.Roots, func(src *program.Source) bool { return src.Path == c.Package })
	})
	if err := atomicfile.Write(out.baseline, updated.Text()); err != nil {
		return err
	}
	_, err := fmt.Fprintf(out.remarks(), "wrote %s, with %d of the claims\n", out.baseline, len(updated))
	return err
}
