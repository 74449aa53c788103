package concurrent_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"
)

// run runs a command in dir, and returns its output and the processor time of it and its children.
func run(b *testing.B, dir string, command ...string) ([]byte, time.Duration) {
	cmd := exec.CommandContext(b.Context(), command[0], command[1:]...)
	cmd.Dir = dir
	out, err := cmd.Output()
	if cmd.ProcessState == nil || cmd.ProcessState.ExitCode() > 1 {
		b.Fatalf("%v: %v", command, err)
	}
	return out, cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
}

func buildCommand(b *testing.B) string {
	binary := filepath.Join(b.TempDir(), "fairprove")
	run(b, ".", "go", "build", "-o", binary, "../../../cmd/fairprove")
	return binary
}

// verdicts runs fairprove on the module in dir, and lists the functions with each verdict.
func verdicts(b *testing.B, binary, dir string) (map[string][]string, time.Duration) {
	out, spent := run(b, dir, binary, "-json", "-cache", "off", "-timeout", timeout)
	found := map[string][]string{}
	for line := range bytes.Lines(out) {
		var result struct{ Func, Verdict string }
		if err := json.Unmarshal(line, &result); err != nil {
			b.Fatal(err)
		}
		found[result.Verdict] = append(found[result.Verdict], result.Func)
	}
	return found, spent
}

// timeout leaves it to the limits of the models to end a claim, so that a busy machine changes no verdict.
const timeout = "5m"

// BenchmarkSpin checks the models in testdata with fairprove and with SPIN, from source to verdict.
func BenchmarkSpin(b *testing.B) {
	if _, err := exec.LookPath("spin"); err != nil {
		b.Skip("spin is not installed")
	}
	binary := buildCommand(b)
	for _, model := range []struct {
		name  string
		sizes []int
	}{{"philosophers", []int{3, 5, 7, 9}}, {"ring", []int{4, 16, 64}}} {
		for _, n := range model.sizes {
			b.Run(fmt.Sprintf("%s/%d", model.name, n), func(b *testing.B) {
				sized := func(extension string) string {
					text, err := os.ReadFile(filepath.Join("testdata", model.name+extension))
					if err != nil {
						b.Fatal(err)
					}
					return strings.NewReplacer("const n = 3", "const n = "+strconv.Itoa(n), "#define N 3", "#define N "+strconv.Itoa(n)).Replace(string(text))
				}
				dir := writeModule(b, map[string]string{"model.go": sized(".go"), "model.pml": sized(".pml")})
				var ours, theirs time.Duration
				for b.Loop() {
					found, spent := verdicts(b, binary, dir)
					if ours += spent; len(found["proved"]) != 1 {
						b.Fatalf("fairprove: %v", found)
					}
					out, spent := run(b, dir, "sh", "-c", "spin -a model.pml && cc -O2 -DVECTORSZ=4096 -o pan pan.c && ./pan -a -m1000000; rm pan.*")
					if theirs += spent; !bytes.Contains(out, []byte("errors: 0")) || bytes.Contains(out, []byte("too small")) {
						b.Fatalf("spin: %s", out)
					}
				}
				b.ReportMetric(ours.Seconds()/float64(b.N), "fairprove-cpu-s")
				b.ReportMetric(theirs.Seconds()/float64(b.N), "spin-cpu-s")
				b.ReportMetric(float64(ours)/float64(theirs), "ratio")
			})
		}
	}
}

// BenchmarkGoKer puts //fair:noleaks on a scratch copy of the leak kernels that come with Go. Each of them leaks.
func BenchmarkGoKer(b *testing.B) {
	root, _ := run(b, ".", "go", "env", "GOROOT")
	names, _ := filepath.Glob(filepath.Join(strings.TrimSpace(string(root)), "src/runtime/testdata/testgoroutineleakprofile/goker/*.go"))
	if len(names) == 0 {
		b.Skip("there are no kernels in " + runtime.Version())
	}
	files, entry := map[string]string{}, regexp.MustCompile(`register\("\w+", (\w+)\)`)
	for _, name := range names {
		text, err := os.ReadFile(name)
		if err != nil {
			b.Fatal(err)
		}
		source := string(text)
		for _, match := range entry.FindAllStringSubmatch(source, -1) {
			source = strings.Replace(source, "\nfunc "+match[1]+"()", "\n//fair:noleaks\nfunc "+match[1]+"()", 1)
		}
		files[filepath.Base(name)] = source
	}
	binary, dir := buildCommand(b), writeModule(b, files)
	for b.Loop() {
		found, spent := verdicts(b, binary, dir)
		if len(found["proved"]) > 0 {
			b.Errorf("proved, though they leak: %v", found["proved"])
		}
		b.Log("unknown:", found["unknown"])
		b.ReportMetric(float64(len(found["refuted"])), "refuted")
		b.ReportMetric(float64(len(found["unknown"])), "unknown")
		b.ReportMetric(spent.Seconds(), "cpu-s")
	}
}
