package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"runtime"

	"github.com/fairprove/fairprove/internal/driver"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/hunt"
	"github.com/fairprove/fairprove/internal/report"
)

// proveAndHunt holds the prover's results back until the hunt has had its say. They are written even if it fails.
func proveAndHunt(ctx context.Context, o *options, sources *program.Sources, listener driver.Listener, out *output) error {
	var results []*report.Result
	write := listener.Result
	listener.Result = func(r *report.Result) error {
		results = append(results, r)
		return nil
	}
	if err := driver.Run(ctx, o.run, sources, listener); err != nil {
		return err
	}
	results, summary, huntErr := hunt.Run(ctx, hunt.Config{
		Duration: o.hunt, Load: o.load, CacheDir: o.run.CacheDir, Repro: o.run.Repro, Progress: out.status.show,
		Jobs:    min(cmp.Or(o.run.Jobs, runtime.GOMAXPROCS(0)), max(1, int(o.run.Memory/hunt.ChildMemory))),
		Partial: o.run.Run != nil || o.run.Shard.Count > 1 || o.since != "",
		Proved:  os.Getenv(hunt.ProvedVariable) != "",
	}, sources, results)
	for _, r := range results {
		if err := write(r); err != nil {
			return err
		}
	}
	if summary != nil {
		for _, note := range summary.Notes {
			fmt.Fprintln(out.remarks(), "note:", note)
		}
		fmt.Fprintln(out.remarks(), summary)
	}
	return huntErr
}
