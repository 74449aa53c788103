package repro_test

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/fairprove/fairprove/internal/driver"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/verify"
)

var refusal = regexp.MustCompile(`// no test: (.*)\n(?://.*\n)*func (\w+)`)

// Each function in testdata hangs only if its inputs are just so, and while its package is not mended.
func TestTestsFailOnTheHangAndPassOnceItIsMended(t *testing.T) {
	source, err := os.ReadFile("testdata/hangs.go")
	if err != nil {
		t.Fatal(err)
	}
	refusals := map[string]string{}
	for _, m := range refusal.FindAllStringSubmatch(string(source), -1) {
		refusals[m[2]] = m[1]
	}
	t.Chdir(t.TempDir())
	write := func(name, text string) {
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	write("go.mod", "module hangs\n\ngo 1.24\n")
	write("hangs.go", string(source))
	sources, err := program.List(t.Context(), program.Config{Patterns: []string{"."}})
	if err != nil {
		t.Fatal(err)
	}
	files, written := report.Files{Repro: "."}, 0
	each := func(r *report.Result) error {
		want, refused := refusals[r.Func]
		if r.Verdict != report.Refuted || (r.Repro == "") != refused || !strings.Contains(r.NoRepro, want) {
			t.Errorf("%s is %s, with no test because %q; want %q", r.Func, r.Verdict, r.NoRepro, want)
		}
		r.Repro = strings.Replace(r.Repro, "patience = 2 * time.Second", "patience = wait", 1)
		name, err := files.Write(r)
		if name != "" {
			written++
		}
		return err
	}
	cfg := driver.Config{Options: verify.Options{Infer: true, Repro: true}, Timeout: time.Minute}
	if err := driver.Run(t.Context(), cfg, sources, driver.Listener{Result: each}); err != nil {
		t.Fatal(err)
	}
	goTest := func(wait string, flags ...string) string {
		write("wait_test.go", "package hangs\n\nconst wait = "+wait+"\n")
		out, _ := exec.CommandContext(t.Context(), "go", append([]string{"test", "-v"}, flags...)...).CombinedOutput()
		return string(out)
	}

	if out := goTest("100e6"); strings.Count(out, "timed out: ") != written || strings.Count(out, "--- FAIL") != written {
		t.Errorf("want all %d tests to time out, got\n%s", written, out)
	}
	write("hangs.go", strings.Replace(string(source), "const faulty = true", "const faulty = false", 1))
	if out := goTest("3e9", "-vet=off"); strings.Count(out, "--- PASS") != written {
		t.Errorf("once mended, want all %d tests to pass, got\n%s", written, out)
	}
}
