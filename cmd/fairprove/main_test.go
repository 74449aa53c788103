package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/fairprove/fairprove/cmd/internal/scripttest"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"fairprove": main})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:   "testdata",
		Setup: scripttest.Setup(t),
		Cmds:  map[string]func(*testscript.TestScript, bool, []string){"status": wantStatus, "replace": replace, "damage": damage},
	})
}

// wantStatus is "status N COMMAND...", which runs a command that must exit with status N.
func wantStatus(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		exit, ok := err.(*exec.ExitError)
		if !ok {
			ts.Fatalf("%v", err)
		}
		got = exit.ExitCode()
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// replace is "replace FILE OLD NEW", which edits a file. Go's escapes are read in OLD and NEW.
func replace(ts *testscript.TestScript, _ bool, args []string) {
	before, err := strconv.Unquote(`"` + args[1] + `"`)
	ts.Check(err)
	after, err := strconv.Unquote(`"` + args[2] + `"`)
	ts.Check(err)
	text := ts.ReadFile(args[0])
	if !strings.Contains(text, before) {
		ts.Fatalf("%s does not hold %q", args[0], before)
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(strings.ReplaceAll(text, before, after)), 0o666))
}

// damage is "damage PATTERN OLD NEW", which edits all the files that match, of which some must hold OLD.
func damage(ts *testscript.TestScript, _ bool, args []string) {
	files, _ := filepath.Glob(ts.MkAbs(args[0]))
	edited := 0
	for _, file := range files {
		if strings.Contains(ts.ReadFile(file), args[1]) {
			replace(ts, false, []string{file, args[1], args[2]})
			edited++
		}
	}
	if edited == 0 {
		ts.Fatalf("no file holds %q", args[1])
	}
}
