package compiled

import (
	"context"
	_ "embed"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/fairprove/fairprove/internal/oracle/carrier"
	"github.com/fairprove/fairprove/internal/oracle/harness"
)

//go:embed testdata/main.txt
var mainText string

// A run is what one call was seen to do.
type run struct {
	input bool
	// unclear says that the call crashed, which no claim holds against it, or went on without repeating itself.
	unclear bool

	returned, panicked bool
	result             int
	marked             bool // it fired the event
	spinsInOwnLoop     bool
	leaks              bool
}

func (r run) hangs() bool { return !r.returned && !r.panicked }

// schedules is how often a program whose runs may differ is run on each input.
const schedules = 4

// execute compiles the programs into one binary, and returns the runs of each.
func execute(t *testing.T, version string, programs []*program) [][]run {
	var text, table strings.Builder
	for _, p := range programs {
		text.WriteString(p.compiled())
		fmt.Fprintf(&table, "programs[%q] = %s\n", p.name, p.name)
	}
	dir := harness.Module(t, version)
	harness.Write(t, filepath.Join(dir, "main.go"), mainText)
	harness.Write(t, filepath.Join(dir, "programs.go"), file("main", text.String()+"func init() {\n"+table.String()+"}\n"))
	harness.Go(t, dir, "build", "-ldflags=-s -w", "-gcflags=-dwarf=false", "-o", "programs.exe")

	runs := make([][]run, len(programs))
	var group errgroup.Group
	group.SetLimit(2 * runtime.GOMAXPROCS(0))
	for i, p := range programs {
		group.Go(func() error {
			for schedule := 0; schedule == 0 || p.open && schedule < schedules; schedule++ {
				for _, input := range []bool{false, true} {
					runs[i] = append(runs[i], call(t.Context(), filepath.Join(dir, "programs.exe"), p, input, schedule))
				}
			}
			return nil
		})
	}
	group.Wait()
	return runs
}

func file(pkg, decls string) string {
	return "package " + pkg + "\n\n" + carrier.Imports(harness.Qualifiers(decls)) + "\n" + decls
}

var (
	returnedLine  = regexp.MustCompile(`(?m)^returned (\S+)$`)
	goroutineLine = regexp.MustCompile(`(?m)^goroutine \d+ \[`)
)

// call gives each run a process, in which the runtime itself tells a deadlock from a wait.
func call(ctx context.Context, binary string, p *program, input bool, schedule int) run {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	cmd := exec.CommandContext(ctx, binary, p.name, strconv.FormatBool(input), fmt.Sprint(int(p.seed%1000)*schedules+schedule))
	cmd.Env = []string{"GOMAXPROCS=1", "GODEBUG=asyncpreemptoff=1"}
	out, _ := cmd.CombinedOutput() // every run ends with a failure, and its output says which
	says := func(text string) bool { return strings.Contains(string(out), text) }

	r := run{input: input, panicked: says("panicked\n"), marked: says("marked\n"), spinsInOwnLoop: says("spins true")}
	if m := returnedLine.FindSubmatch(out); m != nil {
		r.returned = true
		r.result, _ = strconv.Atoi(string(m[1]))
	}
	switch {
	case says("all goroutines are asleep"):
		r.leaks = len(goroutineLine.FindAll(out, -1)) > 1
	case says("spins ") || says("stack overflow"):
		r.leaks = true
	default:
		r.unclear = true
	}
	return r
}
