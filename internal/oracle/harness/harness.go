// Package harness is what the oracles share: their flags, the built command, and a place for what they find.
//
// An oracle knows the truth about a program by other means than fairprove's, and compares. So that no fault
// can be on both sides, the oracles import nothing of fairprove. They run the command and read its JSON.
package harness

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

var (
	seed     = flag.Uint64("seed", 1, "the seed of all choices")
	count    = flag.Int("programs", 0, "how many programs to try, in place of the quick sample")
	command  = flag.String("command", "", "the fairprove to test, in place of a fresh build")
	findings = flag.String("findings", "", "the `folder` in which to save each contradiction")
	patience = flag.Duration("patience", time.Second, "the time for one claim")
)

// A Verdict is the command's answer to a claim, or the one that it owes.
type Verdict string

// The verdicts that can be wrong.
const (
	Proved  Verdict = "proved"
	Refuted Verdict = "refuted"
)

// A Result is one line of the command's output.
type Result struct {
	Package, Func, Claim string
	Verdict              Verdict
	Reason               string
}

// Decided reports whether the verdict is one that can be wrong.
func (r Result) Decided() bool { return r.Verdict == Proved || r.Verdict == Refuted }

// Fault reports whether the command broke down on the claim.
func (r Result) Fault() bool { return strings.Contains(r.Reason, "internal error") }

// A Run is one run of an oracle.
type Run struct {
	Seed  uint64
	Count int    // of programs to try
	Root  string // of fairprove's module

	t       *testing.T
	command string
	tally   map[string]int
}

// Start builds the command. The run tries sample programs, unless the flags ask for another number.
func Start(t *testing.T, sample int) *Run {
	r := &Run{Seed: *seed, Count: sample, t: t, command: *command, tally: map[string]int{}}
	r.Root = filepath.Dir(Go(t, ".", "env", "GOMOD"))
	if *count > 0 {
		r.Count = *count
	}
	if r.command == "" {
		r.command = filepath.Join(t.TempDir(), "fairprove.exe")
		Go(t, r.Root, "build", "-o", r.command, "./cmd/fairprove")
		dependOnSources(t, r.Root)
	}
	t.Cleanup(func() {
		var counts []string
		for _, what := range slices.Sorted(maps.Keys(r.tally)) {
			counts = append(counts, fmt.Sprintf("%s: %d", what, r.tally[what]))
		}
		t.Logf("seed %d\n%s", r.Seed, strings.Join(counts, "\n"))
	})
	return r
}

// dependOnSources keeps go test from reusing a result after the command has changed.
// Its cache knows only the files that the test's own process has looked at.
func dependOnSources(t *testing.T, root string) {
	for _, folder := range []string{"cmd", "internal", "testprogs"} {
		err := filepath.WalkDir(filepath.Join(root, folder), func(path string, _ fs.DirEntry, err error) error {
			if err == nil {
				_, err = os.Stat(path)
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

// Note counts one more of something, for the report at the end.
func (r *Run) Note(what string) { r.tally[what]++ }

// Require fails the run if it has never noted something, since then it has tested nothing.
func (r *Run) Require(what string) {
	if r.tally[what] == 0 {
		r.t.Errorf("the run had no %s", what)
	}
}

// A Rejection is what the command says when it will not check a module.
type Rejection string

func (r Rejection) Error() string { return string(r) }

// Check runs the command in a module.
func (r *Run) Check(module string, args ...string) ([]Result, error) {
	cmd := exec.CommandContext(r.t.Context(), r.command, append([]string{"-json", "-cache", "off", "-timeout", patience.String()}, args...)...)
	var stderr bytes.Buffer
	cmd.Dir, cmd.Env, cmd.Stderr = module, environment(), &stderr
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() == 2 {
		return nil, Rejection(stderr.String())
	} else if err != nil && (!ok || exit.ExitCode() != 1) {
		return nil, fmt.Errorf("fairprove: %w\n%s", err, &stderr)
	}
	var results []Result
	for line := range bytes.Lines(out) {
		var result Result
		if err := json.Unmarshal(line, &result); err != nil {
			return nil, fmt.Errorf("%w in %q", err, line)
		}
		results = append(results, result)
	}
	return results, nil
}
