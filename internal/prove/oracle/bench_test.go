package oracle

import (
	"slices"
	"testing"
	"time"

	"github.com/fairprove/fairprove/internal/driver"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/verify"
)

// unhinted names the labelled loops that have no hints.
var unhinted = []string{"../../../testprogs/search/...", "../../../testprogs/ranks/...", "../../../testprogs/hangs/..."}

// BenchmarkMedianClaim sets the median time of a claim without hints against that of 300 small queries to Z3.
func BenchmarkMedianClaim(b *testing.B) {
	sources, err := program.List(b.Context(), program.Config{Patterns: unhinted})
	if err != nil {
		b.Fatal(err)
	}
	var claims, yardsticks []float64
	record := func(r *report.Result) error {
		claims = append(claims, r.Seconds)
		return nil
	}
	for b.Loop() {
		yardsticks = append(yardsticks, smallQueries(b, 300), smallQueries(b, 300))
		cfg := driver.Config{Options: verify.Options{Infer: true}, Jobs: 1}
		if err := driver.Run(b.Context(), cfg, sources, driver.Listener{Result: record}); err != nil {
			b.Fatal(err)
		}
		yardsticks = append(yardsticks, smallQueries(b, 300))
	}
	b.ReportMetric(float64(len(claims)/b.N), "claims")
	b.ReportMetric(1000*median(claims), "ms/median-claim")
	b.ReportMetric(1000*median(yardsticks), "ms/300-queries")
	b.ReportMetric(median(claims)/median(yardsticks), "ratio")
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// smallQueries gives the seconds that a running Z3 takes to show n times that a counter stays below its bound.
func smallQueries(b *testing.B, n int) float64 {
	session, tb := solver.NewSession(""), term.NewTable()
	defer session.Close()
	s := session.Begin(tb)
	i, bound := tb.Var("i", term.Int, term.Range{}), tb.Var("n", term.Int, term.Range{})
	var start time.Time
	for k := range int64(n + 1) {
		if s.Decide(b.Context(), tb.Lt(i, bound), tb.Gt(i, tb.AddInt(bound, k))) != solver.Unsat {
			b.Fatal("a small query was not decided: ", s.Fault())
		}
		if k == 0 {
			start = time.Now()
		}
	}
	return time.Since(start).Seconds()
}
