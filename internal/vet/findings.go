package vet

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/fairprove/fairprove/internal/baseline"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/since"
)

// readBaseline looks for a relative name from dir upwards, since go vet runs a tool in the folder of each package.
func (c *checker) readBaseline(dir string) (baseline.Baseline, error) {
	if c.baseline == "" {
		return nil, nil
	}
	if filepath.IsAbs(c.baseline) {
		return baseline.Read(c.baseline)
	}
	for at, below := dir, ""; at != below; at, below = filepath.Dir(at), at {
		if _, err := os.Stat(filepath.Join(at, c.baseline)); err == nil {
			return baseline.Read(filepath.Join(at, c.baseline))
		}
	}
	return nil, fmt.Errorf("there is no baseline %s in %s or above it: fairprove -update-baseline writes one", c.baseline, dir)
}

func (c *checker) changes(dir string) (*program.Changes, error) {
	if c.since == "" {
		return nil, nil
	}
	return since.Changes(context.Background(), dir, c.since)
}
