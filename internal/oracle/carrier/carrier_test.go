package carrier

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/fairprove/fairprove/internal/oracle/harness"
)

// The oracle of disguises is only as right as the tables are.
func TestMeaningIsKept(t *testing.T) {
	var decls, main, want strings.Builder
	ids := 0
	id := func() string { ids++; return strconv.Itoa(ids) }
	expect := func(name string, code Code, use string, result int) {
		decls.WriteString(code.Decls)
		fmt.Fprintf(&main, "try(%q, func(n *int) {\n%s\n%s\n})\n", name, code.Setup, use)
		fmt.Fprintln(&want, name, result)
	}
	for i, c := range Carriers {
		for j, body := range []Body{{Stmts: "*n++"}, {Stmts: "*env.n++", Fields: "n *int", Values: "n"}} {
			code := c.Wrap(id(), body, Distance(i+j)%Distances)
			expect(c.Name, code, code.Use, 1)
		}
		if !c.Catches {
			code := c.Wrap(id(), Body{Stmts: "*n = 1 / *n"}, InPlace)
			expect(c.Name+" on a panic", code, code.Use, -1)
		}
	}
	for _, c := range Conduits {
		code := c.Pass(id(), "*int", "n")
		expect(c.Name, code, "*"+code.Use+"++; *"+code.Use+"++", 2)
	}
	text := decls.String() + "func main() {\n" + main.String() + `}
func try(name string, f func(*int)) {
	n := 0
	defer func() {
		if _, ok := recover().(runtime.Error); ok {
			n = -1
		}
		fmt.Println(name, n)
	}()
	f(&n)
}`
	dir := harness.Module(t, harness.Latest)
	harness.Write(t, filepath.Join(dir, "main.go"), "package main\n"+Imports(harness.Qualifiers(text))+text)
	got := strings.Split(harness.Go(t, dir, "run", "-gcflags=-N -l", "."), "\n")
	for i, line := range strings.Split(strings.TrimSpace(want.String()), "\n") {
		if got[i] != line {
			t.Errorf("got %q, want %q", got[i], line)
		}
	}
}
