//go:build unix

package hunt

import (
	"bytes"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"
)

// A fuzzer is the test binary of testdata/harness, built for fuzzing.
type fuzzer string

func newFuzzer(b *testing.B) fuzzer {
	binary := filepath.Join(b.TempDir(), "fuzzer")
	cmd := exec.Command("go", "test", "-c", "-o", binary, "-fuzz=FuzzSound", "./harness")
	cmd.Dir = "testdata"
	if out, err := cmd.CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, out)
	}
	return fuzzer(binary)
}

func (f fuzzer) run(b *testing.B, args ...string) []byte {
	cmd := exec.Command(string(f), args...)
	cmd.Dir = b.TempDir()
	out, _ := cmd.CombinedOutput() // it fails when it finds a hang
	return out
}

func (f fuzzer) fuzz(b *testing.B, name string, limit time.Duration) []byte {
	return f.run(b, "-test.run=^$", "-test.fuzz=^"+name+"$", "-test.fuzztime="+limit.String(), "-test.fuzzminimizetime=0x",
		"-test.parallel=1", "-test.fuzzcachedir="+b.TempDir())
}

// BenchmarkHangsFound gives the hunt and go test -fuzz one worker each, and the same time for the hangs of one package.
func BenchmarkHangsFound(b *testing.B) {
	const each = 2 * time.Second
	f := newFuzzer(b)
	names := strings.Fields(strings.Replace(string(f.run(b, "-test.list=Fuzz")), "FuzzSound", "", 1))
	p := newPrey(b, "testdata", each*time.Duration(len(names)), "./hangs")
	p.config.Jobs = 1
	for b.Loop() {
		_, summary := p.hunt(b)
		found := 0
		for _, name := range names {
			if bytes.Contains(f.fuzz(b, name, each), []byte("--- FAIL")) {
				found++
			}
		}
		b.ReportMetric(float64(len(names)), "hangs")
		b.ReportMetric(float64(summary.Hangs+summary.Suspects), "by-hunt")
		b.ReportMetric(float64(found), "by-fuzz")
	}
}

// BenchmarkRuns compares the runs a second of one worker, on a parser that does not hang.
func BenchmarkRuns(b *testing.B) {
	const limit = 10 * time.Second
	f, p := newFuzzer(b), newPrey(b, "testdata", limit, "./sound")
	p.config.Jobs = 1
	for b.Loop() {
		_, summary := p.hunt(b)
		counts := regexp.MustCompile(`execs: (\d+)`).FindAllSubmatch(f.fuzz(b, "FuzzSound", limit), -1)
		if len(counts) == 0 {
			b.Fatal("the fuzzer did not run")
		}
		execs, _ := strconv.Atoi(string(counts[len(counts)-1][1]))
		b.ReportMetric(float64(summary.Runs)/limit.Seconds(), "hunt-runs/s")
		b.ReportMetric(float64(execs)/limit.Seconds(), "fuzz-runs/s")
	}
}
