package driver

import (
	"strings"
	"testing"
	"time"

	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/verify"
)

func TestASpentBudgetIsKeptUntilThereIsMore(t *testing.T) {
	t.Setenv("FAIRPROVE_CACHE_SECRET", "secret")
	cfg := Config{Options: verify.Options{Infer: true}, CacheDir: t.TempDir()}
	check := func(budget time.Duration) (result *report.Result) {
		cfg.Budget = budget
		keep := func(r *report.Result) error { result = r; return nil }
		if err := Run(t.Context(), cfg, sourcesOf("//fair:terminates\nfunc F(n int) { for n > 0 { n-- } }"), Listener{Result: keep}); err != nil {
			t.Fatal(err)
		}
		return result
	}
	if r := check(time.Nanosecond); r.Transient || !strings.HasPrefix(r.Reason, "gave up") {
		t.Errorf("with no budget it is %s, transient %t: %s", r.Verdict, r.Transient, r.Reason)
	}
	if r := check(time.Nanosecond); r.Seconds != 0 {
		t.Error("the result was not kept")
	}
	if r := check(time.Second); r.Verdict != report.Proved {
		t.Errorf("with more it is %s: %s", r.Verdict, r.Reason)
	}
}
