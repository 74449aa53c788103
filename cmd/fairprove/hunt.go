package main

import (
	"context"
	"fmt"

	"github.com/fairprove/fairprove/internal/check"
	"github.com/fairprove/fairprove/internal/driver"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/hunt"
)

// proveAndHunt checks the claims, hunts if that is asked for, and says what the hunt did.
func proveAndHunt(ctx context.Context, o *options, sources *program.Sources, out *output) error {
	listener := driver.Listener{Result: out.result, Warning: out.warning, Progress: out.progress}
	summary, err := check.Run(ctx, o.run, hunt.Config{Duration: o.hunt, Load: o.load, Progress: out.status.show}, sources, listener)
	if summary != nil {
		for _, note := range summary.Notes {
			fmt.Fprintln(out.remarks(), "note:", note)
		}
		fmt.Fprintln(out.remarks(), summary)
	}
	return err
}
