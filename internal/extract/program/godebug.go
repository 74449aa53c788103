package program

import (
	"bytes"
	"cmp"
	"go/parser"
	"go/token"
	"go/version"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/tools/go/ssa"
)

// NoGoLine is the language version of a module whose go.mod has no go line.
const NoGoLine = "go1.16"

// Godebug holds those GODEBUG defaults of a binary that change what the model must do.
type Godebug struct {
	// AsyncTimers is asynctimerchan=1, the default before go 1.23: a timer's channel
	// has a buffer of one, and Stop and Reset leave a value in it.
	AsyncTimers bool
	// PanicNil is panicnil=1, the default before go 1.21: recover gives nil after panic(nil).
	PanicNil bool
}

// Godebug returns the defaults of a binary that is built from the package of root, the function whose claim is checked.
func (p *Program) Godebug(root *ssa.Function) Godebug {
	if u := p.unitOf(root); u != nil {
		return u.Godebug
	}
	return Godebug{}
}

// GodebugOf returns the defaults that the go command, run in dir, gives to a binary whose
// main package, or package under test, has these files. fallback is the version if dir is in no module.
func GodebugOf(dir, fallback string, files []File) Godebug {
	return workspaceSettings(dir, fallback).with(files).resolve()
}

// godebugSettings holds pairs of key and value. Of two with one key, the later counts.
type godebugSettings [][2]string

// workspaceSettings reads go.work, or else go.mod. The go command has reported any fault in them.
func workspaceSettings(dir, fallback string) godebugSettings {
	work := os.Getenv("GOWORK")
	if work == "" || work == "auto" {
		work = findUpwards(dir, "go.work")
	}
	name, goVersion := work, "go1.18"
	if work == "" || work == "off" {
		name, goVersion = findUpwards(dir, "go.mod"), NoGoLine
	}
	text, err := os.ReadFile(name)
	if err != nil {
		return godebugSettings{{"default", fallback}}
	}
	// The two files share their syntax, and the lax parser keeps the lines that it does not know.
	file, err := modfile.ParseLax(name, text, nil)
	if err != nil {
		return godebugSettings{{"default", fallback}}
	}
	if file.Go != nil {
		goVersion = "go" + file.Go.Version
	}
	settings := godebugSettings{{"default", goVersion}}
	for _, stmt := range file.Syntax.Stmt {
		switch stmt := stmt.(type) {
		case *modfile.Line:
			if len(stmt.Token) == 2 && stmt.Token[0] == "godebug" {
				settings = settings.add(stmt.Token[1])
			}
		case *modfile.LineBlock:
			for _, line := range stmt.Line {
				if stmt.Token[0] == "godebug" {
					settings = settings.add(line.Token[0])
				}
			}
		}
	}
	return settings
}

// findUpwards returns the path of the nearest file of that name in dir or above it, or "".
func findUpwards(dir, name string) string {
	dir, err := filepath.Abs(dir)
	for ; err == nil; dir = filepath.Dir(dir) {
		if info, err := os.Stat(filepath.Join(dir, name)); err == nil && !info.IsDir() {
			return filepath.Join(dir, name)
		}
		if dir == filepath.Dir(dir) {
			break
		}
	}
	return ""
}

func (s godebugSettings) add(setting string) godebugSettings {
	key, value, _ := strings.Cut(strings.TrimSpace(setting), "=")
	return append(s[:len(s):len(s)], [2]string{key, value})
}

// with adds the //go:debug lines of files, which count only above the package clause.
func (s godebugSettings) with(files []File) godebugSettings {
	for _, file := range files {
		if !bytes.Contains(file.Text, []byte("//go:debug")) {
			continue
		}
		syntax, _ := parser.ParseFile(token.NewFileSet(), file.Name, file.Text, parser.PackageClauseOnly|parser.ParseComments)
		for _, group := range syntax.Comments {
			for _, c := range group.List {
				if words := strings.Fields(c.Text); c.Pos() < syntax.Package && len(words) == 2 && words[0] == "//go:debug" {
					s = s.add(words[1])
				}
			}
		}
	}
	return s
}

func (s godebugSettings) resolve() Godebug {
	last := map[string]string{}
	for _, pair := range s {
		last[pair[0]] = pair[1]
	}
	value := func(key, changedIn string) string {
		if v := version.Lang(last["default"]); v != "" && version.Compare(v, changedIn) < 0 {
			return cmp.Or(last[key], "1")
		}
		return cmp.Or(last[key], "0")
	}
	return Godebug{AsyncTimers: value("asynctimerchan", "go1.23") != "0", PanicNil: value("panicnil", "go1.21") == "1"}
}
