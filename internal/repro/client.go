package repro

import (
	"fmt"
	"go/format"
	"maps"
	"path"
	"slices"
	"strings"
)

// A Client is a hang that the hunt found: statements that use only the public API of a package.
type Client struct {
	Package     string            // its name
	Name, Claim string            // of the function and the claim that are violated
	Entry       string            // the function that does not return
	Imports     map[string]string // names by path
	Statements  []string
}

// Test returns a file for the package's external tests, which fails for as long as the statements hang.
func (c *Client) Test() string {
	name := "Repro_" + notInName.ReplaceAllString(c.Name+"_"+c.Claim, "_")
	imports := maps.Clone(c.Imports)
	test := blanks{name, c.Entry, "run" + name + "()", "", "len(returned) == 0", c.Entry + " is", "patience"}.fill(func(importPath string) string {
		for alias := path.Base(importPath); imports[importPath] == ""; alias = "std" + alias {
			if !slices.Contains(slices.Collect(maps.Values(imports)), alias) {
				imports[importPath] = alias
			}
		}
		return imports[importPath]
	})

	var text strings.Builder
	fmt.Fprintf(&text, "// This test was written by fairprove. It fails for as long as this call of %s\n// hangs in %s.\n", c.Entry, c.Name)
	fmt.Fprintf(&text, "\npackage %s_test\n\nimport (\n", c.Package)
	for _, importPath := range slices.Sorted(maps.Keys(imports)) {
		if alias := imports[importPath]; alias != path.Base(importPath) {
			text.WriteString(alias + " ")
		}
		fmt.Fprintf(&text, "%q\n", importPath)
	}
	fmt.Fprintf(&text, ")\n\nfunc run%s() {\n%s\n}\n%s", name, strings.Join(c.Statements, "\n"), test)
	if formatted, err := format.Source([]byte(text.String())); err == nil {
		return string(formatted)
	}
	return text.String()
}
