package concurrent_test

import (
	"fmt"
	"testing"

	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/prove/engine"
)

func TestTimersFollowTheVersionOfGo(t *testing.T) {
	const timer, ticker = "t := time.NewTimer(time.Millisecond)\n", "t := time.NewTicker(time.Millisecond)\n"
	const hangIfReady = "select {\ncase <-t.C:\nselect {}\ndefault:\n}"
	cases := []struct {
		name, body string
		old        engine.Verdict // the verdict since Go 1.23 is always proved
	}{
		{"a stale value", timer + "t.Stop()\n" + hangIfReady, engine.Refuted},
		{"a drained timer", timer + "if !t.Stop() {\n<-t.C\n}\n" + hangIfReady, engine.Proved},
		{"a stale tick", ticker + "t.Stop()\nfor len(t.C) == 1 {\n}", engine.Refuted},
		{"a dropped value", timer + "if !t.Reset(time.Millisecond) {\n<-t.C\n<-t.C\n}", engine.Refuted},
		{"a value after Reset", timer + "t.Reset(time.Millisecond)\n<-t.C", engine.Proved},
	}
	source := "import \"time\"\n"
	for i, c := range cases {
		source += fmt.Sprintf("\n//fair:terminates\nfunc F%d() {\n%s\n}\n", i, c.body)
	}
	for _, header := range []string{oldTimers, newTimers} {
		p := load(t, header+source)
		j := newJudge(t, p)
		for i, c := range cases {
			want := engine.Proved
			if header == oldTimers {
				want = c.old
			}
			if got, _ := j.decide(p.Funcs[i], "F exited", lower.Request{}); got != want {
				t.Errorf("%s is %v, want %v, after\n%s", c.name, got, want, header)
			}
		}
	}
}
