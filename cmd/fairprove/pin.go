package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/rogpeppe/go-internal/diff"

	"github.com/fairprove/fairprove/internal/atomicfile"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/pin"
	"github.com/fairprove/fairprove/internal/report"
)

// pinProofs writes what the run has proved into the source, or shows how it would.
func (out *output) pinProofs(ctx context.Context, sources *program.Sources) error {
	out.status.show("checking the directives to pin")
	plan, err := pin.Make(ctx, out.run, sources, out.results)
	if err != nil {
		return fmt.Errorf("nothing was pinned: %w", err)
	}
	for _, edit := range plan.Edits {
		if now, err := os.ReadFile(edit.File); err != nil || !bytes.Equal(now, edit.Before) {
			return fmt.Errorf("nothing was pinned, as %s has changed during the run", edit.File)
		}
	}
	verb := "pinned"
	if out.diff {
		verb = "would be pinned"
	}
	for _, edit := range plan.Edits {
		if name := filepath.ToSlash(report.Relative(out.text.Dir, edit.File)); out.diff {
			_, err = out.remarks().Write(diff.Diff("a/"+name, edit.Before, "b/"+name, edit.After))
		} else {
			err = atomicfile.Write(edit.File, edit.After)
		}
		if err != nil {
			return err
		}
	}
	_, err = fmt.Fprintf(out.remarks(), "directives: %d %s, %d left out because they claim more than could be proved\n", plan.Pinned, verb, plan.Dropped)
	return err
}
