package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/spec/hoa"
)

// TestMain puts a fairsim command on the PATH of every test.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"fairsim": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata/script", Cmds: map[string]func(*testscript.TestScript, bool, []string){
		// status N ARGS... runs fairsim and checks its exit status.
		"status": func(ts *testscript.TestScript, _ bool, args []string) {
			got := 0
			if exit, failed := ts.Exec("fairsim", args[1:]...).(*exec.ExitError); failed {
				got = exit.ExitCode()
			}
			if strconv.Itoa(got) != args[0] {
				ts.Fatalf("exit status %d, want %s", got, args[0])
			}
		},
	}})
}

// fairsim returns what the command prints when run in dir.
func fairsim(t *testing.T, dir string, args ...string) string {
	t.Helper()
	cmd := exec.Command("fairsim", args...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil && cmd.ProcessState.ExitCode() != noRule {
		t.Fatalf("fairsim %q: %v\n%s", args, err, out)
	}
	return string(out)
}

func writeFile(t *testing.T, dir, name, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

// findInDoc returns the submatches of pattern in a page of the manual.
func findInDoc(t *testing.T, page, pattern string) [][]string {
	t.Helper()
	text, err := os.ReadFile("../../docs/" + page)
	if err != nil {
		t.Fatal(err)
	}
	found := regexp.MustCompile(pattern).FindAllStringSubmatch(strings.ReplaceAll(string(text), "\r", ""), -1)
	if len(found) == 0 {
		t.Fatalf("%s has no examples", page)
	}
	return found
}

func TestRulesPage(t *testing.T) {
	dir := t.TempDir()
	edge := regexp.MustCompile(`(\d)(\*?) -([ab])-> (\d)`)
	letters := map[string]buchi.Cube{"a": {Pos: 1}, "b": {Neg: 1}}
	for _, example := range findInDoc(t, "rules.md", "```automata\nleft:(.*)\nright:(.*)\nholds:(.*)\n") {
		for i, name := range []string{"left.hoa", "right.hoa"} {
			a := &buchi.Automaton{Props: []string{"a"}, Start: []int{0}, States: make([]buchi.State, 10)}
			for _, e := range edge.FindAllStringSubmatch(example[i+1], -1) {
				from := &a.States[e[1][0]-'0']
				from.Accepting = e[2] == "*"
				from.Edges = append(from.Edges, buchi.Edge{Label: []buchi.Cube{letters[e[3]]}, To: int(e[4][0] - '0')})
			}
			writeFile(t, dir, name, hoa.Format(a, ""))
		}
		holds := ""
		for line := range strings.Lines(fairsim(t, dir, "left.hoa", "right.hoa")) {
			if rule, ok := strings.CutSuffix(line, " yes\n"); ok {
				holds += " " + rule
			}
		}
		if holds != example[3] {
			t.Errorf("%s\nbut what holds is:%s", example[0], holds)
		}
	}
}

func TestFairsimPage(t *testing.T) {
	dir := t.TempDir()
	word := regexp.MustCompile(`'[^']*'|\S+`)
	for _, example := range findInDoc(t, "fairsim.md", "\\$ fairsim (.*?)(?: > (\\w+\\.hoa))?\n((?:[^$`\n].*\n)*)") {
		args := word.FindAllString(example[1], -1)
		for i := range args {
			args[i] = strings.Trim(args[i], "'")
		}
		got := fairsim(t, dir, args...)
		want := strings.ReplaceAll(regexp.QuoteMeta(example[3]), `\.\.\.`+"\n", ".*")
		if example[2] != "" {
			writeFile(t, dir, example[2], got)
		} else if !regexp.MustCompile(fmt.Sprintf("(?s)^%s$", want)).MatchString(got) {
			t.Errorf("%s\nbut it prints:\n%s", example[0], got)
		}
	}
}
