package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func repeated(n int, line func(i int) string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(line(i))
	}
	return text.String()
}

// nestedStructs declares the types T0 to Tn, each of which holds four of the one before.
func nestedStructs(n int) string {
	return "type T0 struct{ x int }\n" + repeated(n, func(i int) string { return fmt.Sprintf("type T%d struct{ a, b, c, d T%d }\n", i+1, i) })
}

// stepsByTable declares a function that walks a table by the steps that it holds.
func stepsByTable(name string, entries int, entry func(i int) string) string {
	return fmt.Sprintf("//fair:terminates\nfunc %s() { t := []int{%s}; for i := 0; i < len(t); i += t[i] {} }\n", name, repeated(entries, entry))
}

func additions(n int) string {
	return "//fair:terminates\nfunc Additions(n, x, y int) int { for i := 0; i < n; i++ {\n" +
		repeated(n, func(i int) string { return fmt.Sprintf("x = x + y + %d\ny = y - x\n", i) }) + "}; return x }\n"
}

type row struct{ Func, Verdict, Reason string }

// checkSource runs fairprove on one file, and returns the results by function.
func checkSource(t *testing.T, source string, flags ...string) map[string]row {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{"go.mod": "module large\n\ngo 1.26\n", "large.go": "package large\n" + source} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	command := exec.Command("fairprove", append([]string{"-json", "-cache=off", "-timeout=5m"}, flags...)...)
	command.Dir, command.Stderr = dir, t.Output()
	out, err := command.Output()
	if err != nil && command.ProcessState.ExitCode() != notProved {
		t.Fatal(err)
	}
	rows := map[string]row{}
	for line := range strings.Lines(string(out)) {
		var r row
		if err := json.Unmarshal([]byte(line), &r); err != nil {
			t.Fatal(err)
		}
		rows[r.Func] = r
	}
	return rows
}

func TestLargeFunctions(t *testing.T) {
	const entries, links = 600, 100
	source := additions(500) + nestedStructs(7) +
		stepsByTable("Table", entries, func(i int) string { return fmt.Sprint(i%97+1, ",") }) +
		stepsByTable("TableWithZero", entries, func(i int) string { return fmt.Sprint((i+1)%2, ",") }) +
		stepsByTable("TableWithGap", entries, func(i int) string { return fmt.Sprint(i+min(i, 1), ": 1,") }) +
		repeated(links, func(i int) string { return fmt.Sprintf("func f%d(x int) int { return f%d(x) }\n", i, i+1) }) +
		fmt.Sprintf("func f%d(x int) int { return x + 1 }\n", links) + `
//fair:terminates
func Chain(n int) { for i := 0; i < n; i = f0(i) {} }

//fair:terminates
func CopiesStruct(s *T7, n int) { for range n { t := *s; *s = t } }

//fair:terminates
func CountsInStruct(s *T7) { for s.a.b.c.d.a.b.c.x > 0 { s.a.b.c.d.a.b.c.x-- } }

//fair:terminates
func RestoresStruct(s *T7) { for t := *s; s.a.b.c.d.a.b.c.x > 0; *s = t { s.a.b.c.d.a.b.c.x-- } }

//fair:terminates
func CountsInCopy(s T7) { for s.a.b.c.d.a.b.c.x > 0 { s.a.b.c.d.a.b.c.x-- } }
`
	rows := checkSource(t, source)
	for _, name := range []string{"Additions", "Table", "Chain", "CopiesStruct", "CountsInStruct"} {
		if rows[name].Verdict != "proved" {
			t.Errorf("%s is not proved: %+v", name, rows[name])
		}
	}
	// All but the last of these hang.
	for name, reason := range map[string]string{
		"TableWithZero":  "more than 512 are not told apart",
		"TableWithGap":   "more than 512 are not told apart",
		"RestoresStruct": "a copy of a large array or struct",
		"CountsInCopy":   "the limit is 4096 scalars",
	} {
		if got := rows[name]; got.Verdict != "unknown" || !strings.Contains(got.Reason, reason) {
			t.Errorf("%s should be unknown because of %q: %+v", name, reason, got)
		}
	}
}

func TestOneFunctionCannotTakeTheMemoryOfOthers(t *testing.T) {
	// The text is short, but each call is followed, and holds a thousand scalars in flight.
	source := nestedStructs(5) + "func swap(s, t *T5, n int) { if n > 0 { *s, *t = *t, *s } }\n" + `
//fair:terminates
func A(n int) { for range n {} }

//fair:terminates
func Big(s, t *T5, n int) { for range n {` + repeated(60, func(i int) string { return fmt.Sprintf("swap(s, t, n-%d);", i) }) + `} }

//fair:terminates
func Z(n int) { for range n {} }
`
	rows := checkSource(t, source, "-memory=40MiB")
	if rows["A"].Verdict != "proved" || rows["Z"].Verdict != "proved" || !strings.Contains(rows["Big"].Reason, "does not fit in -memory 40MiB") {
		t.Errorf("got %+v", rows)
	}
}
