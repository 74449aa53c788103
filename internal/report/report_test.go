package report_test

import (
	"go/token"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/report/reporttest"
)

const wantText = `my p.go:3:1: refuted: p.Leak: noleaks
    inputs: n = 0
    run:
        [main]  my p.go:6  go func() {
        [main]  my p.go:9  }                                         returns
    then, for ever:
        [go 1]  my p.go:7  é, _ := 0, send(c, "</script><img src...  waits; s = </script><img src=x> [a](b) {0}
my p.go:11:1: proved: p.Down: terminates (rule rb)
    assumes: calls return
my p.go:13:2: warning: the hint fails
my p.go:12:6: conditional: p.Down: loops
    holds with this in the function's doc comment:
        //fair:requires n >= 0
my p.go:12:6: unknown: p.Down: ensures
    my p.go:13:2: no rank was found
    a round that fails: n = 1
    next: write a hint
    a hint to start from, above line 13:
        //fair:decreases n
`

func TestText(t *testing.T) {
	root, results := reporttest.Sample(t)
	for _, color := range []bool{false, true} {
		var out strings.Builder
		text := report.Text{Out: &out, Dir: root, Color: color}
		for _, r := range results {
			if err := text.Write(r); err != nil {
				t.Fatal(err)
			}
		}
		if got := out.String(); color != strings.Contains(got, "\x1b[") || !color && got != wantText {
			t.Errorf("with colour %v:\n%s", color, got)
		}
	}
	if got, want := report.Count(results).String(), "4 claims: 1 proved, 1 conditional, 1 refuted, 1 unknown"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestControlCharactersDoNotReachTheTerminal(t *testing.T) {
	var out strings.Builder
	(&report.Text{Out: &out}).Write(&report.Result{Claim: "a\x1b[2J", Reason: "b\x1b[2J\r"})
	if strings.ContainsAny(out.String(), "\x1b\r") {
		t.Errorf("got %q", out.String())
	}
}

func TestJSON(t *testing.T) {
	root, results := reporttest.Sample(t)
	var out strings.Builder
	if err := (&report.JSON{Out: &out}).Write(results[1]); err != nil {
		t.Fatal(err)
	}
	want := `{"package":"m/p","func":"Down","claim":"terminates","pos":"/my p.go:11:1","verdict":"proved","seconds":0,` +
		`"rule":"rb","assumes":["calls return"],"warnings":["/my p.go:13:2: the hint fails"]}` + "\n"
	if got := strings.ReplaceAll(out.String(), root, ""); got != want {
		t.Errorf("got  %swant %s", got, want)
	}
}

func TestOnlyGoFilesAreQuoted(t *testing.T) {
	name := filepath.Join(t.TempDir(), "notes.txt")
	os.WriteFile(name, []byte("private"), 0o666)
	if got := new(report.Source).Line(token.Position{Filename: name, Line: 1}); got != "" {
		t.Errorf("quoted %q", got)
	}
}

func TestFilesHaveDistinctNames(t *testing.T) {
	files := report.Files{Certs: t.TempDir()}
	for _, claim := range []string{"F a", "F !a", "f A", "../../a", strings.Repeat("long", 200)} {
		if _, err := files.Write(&report.Result{Package: "m/p", Func: "T.F", Claim: claim, Certificate: "(check-sat)"}); err != nil {
			t.Fatal(err)
		}
	}
	if written, _ := os.ReadDir(files.Certs); len(written) != 5 {
		t.Errorf("wrote %v", written)
	}
}
