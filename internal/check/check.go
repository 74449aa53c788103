// Package check runs the prover over some packages and then, on request, the hunt.
// It is what the command and package prove have in common.
package check

import (
	"cmp"
	"context"
	"os"
	"runtime"

	"github.com/fairprove/fairprove/internal/driver"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/hunt"
	"github.com/fairprove/fairprove/internal/report"
)

// Run is [driver.Run], followed by a hunt if hunting has a Duration. Of hunting it reads only that, Load and Progress.
// The listener then hears the results once the hunt is over, even if it fails. The summary is nil if there was no hunt.
func Run(ctx context.Context, proving driver.Config, hunting hunt.Config, sources *program.Sources, listener driver.Listener) (*hunt.Summary, error) {
	if hunting.Duration <= 0 {
		return nil, driver.Run(ctx, proving, sources, listener)
	}
	var results []*report.Result
	write := listener.Result
	listener.Result = func(r *report.Result) error {
		results = append(results, r)
		return nil
	}
	if err := driver.Run(ctx, proving, sources, listener); err != nil {
		return nil, err
	}

	hunting.CacheDir, hunting.Repro = proving.CacheDir, proving.Repro
	hunting.Partial = proving.Run != nil || proving.Shard.Count > 1 || sources.Changes != nil
	hunting.Proved = os.Getenv(hunt.ProvedVariable) != ""
	if hunting.Jobs = cmp.Or(proving.Jobs, runtime.GOMAXPROCS(0)); proving.Memory > 0 {
		hunting.Jobs = min(hunting.Jobs, max(1, int(proving.Memory/hunt.ChildMemory)))
	}
	results, summary, huntErr := hunt.Run(ctx, hunting, sources, results)
	for _, r := range results {
		if err := write(r); err != nil {
			return nil, err
		}
	}
	return summary, huntErr
}
