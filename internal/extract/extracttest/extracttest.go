// Package extracttest loads the small programs that the tests of the extractor look at.
package extracttest

import (
	"go/types"
	"testing"

	"github.com/fairprove/fairprove/internal/extract/program"
)

// Load checks text as the body of a package that imports nothing, for the given GOARCH.
func Load(t testing.TB, arch, text string) *program.Program {
	t.Helper()
	source := &program.Source{ID: "p", Path: "p", Main: true, Files: []program.File{{Name: "p.go", Text: []byte("package p\n" + text)}}}
	p, err := program.Check(t.Context(), &program.Sources{Roots: []*program.Source{source}, Sizes: types.SizesFor("gc", arch)})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// Func returns the function of p with the given name, with its body built.
func Func(t testing.TB, p *program.Program, name string) *program.Func {
	t.Helper()
	for _, f := range p.Funcs {
		if f.Name == name && p.Build(f.SSA) {
			return f
		}
	}
	t.Fatalf("there is no function %s", name)
	return nil
}
