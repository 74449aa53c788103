// Package child holds the source of the code that runs in a hunt's child processes, beside the user's.
//
// Its packages are compiled by the user's go command, as if they were part of the
// standard library: so any package can import them, whatever its module and its
// language version. They may import only the standard library and each other.
package child

import (
	"bytes"
	"embed"
	"io/fs"
	"strings"
)

// Root is the import path above these packages in the child. Packages are initialised in
// the order of their paths, imports permitting, so this one lets the sandbox come first.
const Root = "00fairprove"

const home = "github.com/fairprove/fairprove/internal/hunt/child"

//go:embed probe sandbox wire state input search
var source embed.FS

// Files returns the text of each file by its path below [Root]. Files named *.go.txt
// bind to symbols that only the child has, and become Go files here.
func Files() map[string][]byte {
	files := map[string][]byte{}
	names, _ := fs.Glob(source, "*/*.go*")
	for _, name := range names {
		if text, err := source.ReadFile(name); err == nil && !strings.HasSuffix(name, "_test.go") {
			files[strings.TrimSuffix(name, ".txt")] = bytes.ReplaceAll(text, []byte(home), []byte(Root))
		}
	}
	return files
}
