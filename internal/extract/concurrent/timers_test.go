package concurrent_test

import (
	"testing"

	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/prove/engine"
)

func TestTimersFollowTheVersionOfGo(t *testing.T) {
	const timer, ticker = "t := time.NewTimer(time.Millisecond)\n", "t := time.NewTicker(time.Millisecond)\n"
	const hangIfReady = "select {\ncase <-t.C:\nselect {}\ndefault:\n}"
	for name, c := range map[string]struct {
		body string
		old  engine.Verdict // the verdict since Go 1.23 is always proved
	}{
		"a stale value":       {timer + "t.Stop()\n" + hangIfReady, engine.Refuted},
		"a drained timer":     {timer + "if !t.Stop() {\n<-t.C\n}\n" + hangIfReady, engine.Proved},
		"a stale tick":        {ticker + "t.Stop()\nfor len(t.C) == 1 {\n}", engine.Refuted},
		"a dropped value":     {timer + "if !t.Reset(time.Millisecond) {\n<-t.C\n<-t.C\n}", engine.Refuted},
		"a value after Reset": {timer + "t.Reset(time.Millisecond)\n<-t.C", engine.Proved},
	} {
		for header, want := range map[string]engine.Verdict{oldTimers: c.old, newTimers: engine.Proved} {
			p := load(t, header+"import \"time\"\n\n//fair:terminates\nfunc main() {\n"+c.body+"\n}\n")
			if got, _ := newJudge(t, p).decide(p.Funcs[0], "F exited", lower.Request{}); got != want {
				t.Errorf("%s is %v, want %v, after\n%s", name, got, want, header)
			}
		}
	}
}
