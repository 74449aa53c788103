//go:build unix

package solver

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// fake writes a solver that reports a version and then runs script. On later starts it is the real Z3.
func fake(t *testing.T, version, script string) *Session {
	path := filepath.Join(t.TempDir(), "fake z3")
	text := `#!/bin/sh
[ -e "$0.ran" ] && exec z3 "$@"
: > "$0.ran"
read a; read b
echo '(:version "` + version + `")'; echo ` + endMark + `
batch() { while read line; do case $line in *` + endMark + `*) return;; esac; done; exit; }
answer() { batch; echo "$1"; echo ` + endMark + `; }
` + script
	if err := os.WriteFile(path, []byte(text), 0o755); err != nil {
		t.Fatal(err)
	}
	session := NewSession(path)
	t.Cleanup(session.Close)
	return session
}

func TestAFaultySolverGivesUnknownAndIsReplaced(t *testing.T) {
	for name, script := range map[string]string{
		"dies":                "batch; exit 3",
		"dies in mid-answer":  "batch; printf 'unsat (:rl'",
		"stalls":              "batch; sleep 60",
		"prints nonsense":     "answer 'maybe (:rlimit 1)'; batch",
		"prints brackets":     "answer ')))'; batch",
		"never stops talking": "batch; yes unsat",
		"nests without end":   "batch; yes '('",
		"reports an error":    `answer '(error "line 3: no") unsat (:rlimit 1)'; batch`,
		"answers twice":       "answer 'unsat unsat (:rlimit 1)'; batch",
		"lies in its model":   "answer 'sat (:rlimit 1)'; answer '((t5 0))'; batch",
		"gives no number":     "answer 'sat (:rlimit 1)'; answer '((t5 true))'; batch",
	} {
		t.Run(name, func(t *testing.T) {
			session, tb := fake(t, "4.13.0", script), term.NewTable()
			if name == "stalls" {
				if _, err := session.Version(t.Context()); err != nil {
					t.Fatal(err)
				}
				session.Stall = 50 * time.Millisecond
			}
			x := integer(tb, "x")
			s := session.Begin(tb).With(tb.Eq(x, tb.Int(7)))
			if r := s.Check(t.Context()); r.Status != Unknown || r.Err == nil || session.Faults() != 1 {
				t.Errorf("got %+v and %d faults", r, session.Faults())
			}
			session.Stall = time.Minute
			if r := s.Check(t.Context()); r.Model[x] != tb.Int(7) {
				t.Errorf("from its replacement: got %+v", r)
			}
		})
	}
}

func TestCancellingEndsTheProcess(t *testing.T) {
	session, tb := fake(t, "4.8.12", "batch; sleep 60"), term.NewTable()
	if _, err := session.Version(t.Context()); err != nil {
		t.Fatal(err)
	}
	pid := session.proc.cmd.Process.Pid
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if r := session.Begin(tb).Check(ctx, tb.Var("p", term.Bool, term.Range{})); !errors.Is(r.Err, context.DeadlineExceeded) {
		t.Errorf("got %+v", r)
	}
	if err := syscall.Kill(pid, 0); !errors.Is(err, syscall.ESRCH) {
		t.Errorf("the process is still there: %v", err)
	}
}

func TestUnusableSolversAreRefusedByName(t *testing.T) {
	for want, session := range map[string]*Session{
		"version 4.4.1 is too old":     fake(t, "4.4.1", "batch"),
		"does not report a version":    fake(t, "next", "batch"),
		`the solver "no-such-solver":`: NewSession("no-such-solver"),
	} {
		_, err := session.Version(t.Context())
		for _, part := range []string{want, "apt-get install z3", "brew install z3", "Windows"} {
			if err == nil || !strings.Contains(err.Error(), part) {
				t.Errorf("got %v, want it to contain %q", err, part)
			}
		}
	}
}
