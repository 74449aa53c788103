package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/fairprove/fairprove/internal/atomicfile"
	"github.com/fairprove/fairprove/internal/extract/program"
)

// A destination is a file or a folder that a flag asks to have written.
type destination struct {
	flag, name string
	folder     bool
}

func (o *options) destinations() []destination {
	var baseline string
	if o.updateBaseline {
		baseline = o.baseline
	}
	return slices.DeleteFunc([]destination{
		{"-baseline", baseline, false},
		{"-certs", o.certs, true},
		{"-repro", o.repro, true},
		{"-sarif", o.sarif, false},
		{"-html", o.html, false},
	}, func(d destination) bool { return d.name == "" })
}

// prepareDestinations makes the folders and tries the files now, so that a mistake in one does not cost a whole run.
func (o *options) prepareDestinations(ctx context.Context) error {
	all := o.destinations()
	for i, d := range all {
		if !d.folder && isSource(d.name) || len(o.load.Patterns) == 0 && program.IsImportPath(ctx, d.name) && !exists(d.name) {
			return fmt.Errorf("will not write a report over %s: %s takes the name to write to, before the packages", d.name, d.flag)
		}
		if d.flag != "-baseline" && o.baseline != "" && atomicfile.Same(d.name, o.baseline) {
			return fmt.Errorf("-baseline and %s both name %s: give each a name of its own", d.flag, d.name)
		}
		for _, other := range all[:i] {
			if !(d.folder && other.folder) && atomicfile.Same(d.name, other.name) {
				return fmt.Errorf("%s and %s both name %s: give each a name of its own", other.flag, d.flag, d.name)
			}
		}
	}
	for _, d := range all {
		file := d.name
		if d.folder {
			file = filepath.Join(d.name, "*")
		}
		err := os.MkdirAll(filepath.Dir(file), 0o777)
		if err == nil {
			err = atomicfile.Probe(file)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", d.flag, err)
		}
	}
	return nil
}

func exists(name string) bool {
	_, err := os.Stat(name)
	return err == nil
}

// isSource reports whether name looks like input: a folder, or a file that the go command or a directive reads.
func isSource(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.IsDir() || os.IsPathSeparator(name[len(name)-1]) ||
		slices.Contains([]string{".go", ".hoa"}, filepath.Ext(name)) ||
		slices.Contains([]string{"go.mod", "go.sum", "go.work", "go.work.sum"}, filepath.Base(name))
}
