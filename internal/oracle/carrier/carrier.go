// Package carrier writes Go code that does a plain thing in a roundabout way.
// A Carrier runs some statements, and a Conduit hands on a value. To add a way, add a row to either table.
package carrier

import (
	"cmp"
	"strings"
)

// Code is the text for one use of a carrier or a conduit. The names that it declares end in the id that was given.
type Code struct {
	Decls string // at the top level
	Setup string // statements that come first
	Use   string // a carrier's statements, or a conduit's expression
}

// A Carrier runs a body once, and goes on when that has ended.
//
// In its text, # stands for the id, BODY for the body, and ENV for a value of the type env#, whose methods can run BODY.
type Carrier struct {
	Name  string
	Decls string
	Type  string // of held#; by default env#, or func() if Decls does not use BODY
	Make  string // the expression for held#; by default ENV, or a function that runs the body
	Fire  string // statements that run the body by way of held#

	Since   string // the language version that it needs
	Catches bool   // a panic in the body does not come out as it would
	Waits   bool   // it starts a goroutine, or uses a lock or a channel
}

// A Body is statements, and how they reach their variables.
type Body struct {
	Stmts string
	// With Fields, the statements go into a method whose receiver is called env, and has these fields and values.
	// Otherwise they go into a function literal.
	Fields, Values string
}

// A Distance says how far from its place the code is that fires a carrier.
type Distance int

// The distances.
const (
	InPlace     Distance = iota
	InHelper             // which a verifier can inline
	InRecursion          // which it must summarise
	Distances            // their number
)

// Wrap returns code that runs body.
func (c Carrier) Wrap(id string, body Body, distance Distance) Code {
	env, function, stmts := "env#{VALUES}", "ENV.run", body.Stmts
	decls := "type env# struct{ " + body.Fields + " }\n"
	if body.Fields == "" {
		function = "func() {\nSTMTS\n}"
		env, stmts, decls = "env#{"+function+"}", "env.body()", "type env# struct{ body func() }\n"
	}
	typ, value := cmp.Or(c.Type, "env#"), cmp.Or(c.Make, "ENV")
	if !strings.Contains(c.Decls, "BODY") {
		typ, value = cmp.Or(c.Type, "func()"), strings.ReplaceAll(cmp.Or(c.Make, "FUNC"), "FUNC", function)
		if decls += "func (env env#) run() { BODY }\n"; body.Fields == "" {
			decls = ""
		}
	}
	decls += c.Decls + "\n"
	use := c.Fire
	switch distance {
	case InHelper:
		decls += "func fire#(held# " + typ + ") { " + use + " }\n"
		use = "fire#(held#)"
	case InRecursion:
		decls += "func fire#(held# " + typ + ", depth int) { if depth > 0 { fire#(held#, depth-1); return }; " + use + " }\n"
		use = "fire#(held#, 9)"
	}
	fill := strings.NewReplacer("#", id, "BODY", "\n"+stmts+"\n", "STMTS", body.Stmts, "VALUES", body.Values).Replace
	return Code{fill(decls), fill("held# := " + strings.ReplaceAll(value, "ENV", env)), fill(use)}
}

// A Conduit stores a value and gives it back, as often as it is asked.
//
// In its text, # stands for the id and ELEM for the type of the value, which is comparable and not an interface.
type Conduit struct {
	Name  string
	Decls string
	Type  string // of held
	Put   string // statements that store v in held, which is zero before
	Get   string // statements that return the value

	Waits bool
}

// Pass returns code whose expression equals value.
func (c Conduit) Pass(id, typ, value string) Code {
	decls := c.Decls + "\nfunc put#(v ELEM) (held " + c.Type + ") { " + c.Put + "; return }\n" +
		"func get#(held " + c.Type + ") ELEM { " + c.Get + " }\n"
	fill := strings.NewReplacer("#", id, "ELEM", typ, "VALUE", value).Replace
	return Code{fill(decls), fill("held# := put#(VALUE)"), fill("get#(held#)")}
}

// Packages gives the path of each package that generated code may name.
var Packages = map[string]string{
	"atomic": "sync/atomic", "big": "math/big", "binary": "encoding/binary", "bits": "math/bits", "bufio": "bufio", "bytes": "bytes",
	"cmp": "cmp", "context": "context", "csv": "encoding/csv", "errors": "errors", "flag": "flag", "fmt": "fmt",
	"heap": "container/heap", "hex": "encoding/hex", "io": "io", "iter": "iter", "json": "encoding/json",
	"list": "container/list", "log": "log", "maps": "maps", "math": "math", "path": "path", "rand": "math/rand",
	"reflect": "reflect", "ring": "container/ring", "runtime": "runtime", "slices": "slices", "slog": "log/slog",
	"sort": "sort", "strconv": "strconv", "strings": "strings", "sync": "sync", "tabwriter": "text/tabwriter",
	"time": "time", "unicode": "unicode", "unsafe": "unsafe", "utf8": "unicode/utf8", "xml": "encoding/xml",
}

// Imports returns the declarations that import those of the names that are in Packages.
func Imports(names []string) string {
	var text strings.Builder
	for _, name := range names {
		if path, ok := Packages[name]; ok {
			text.WriteString("import \"" + path + "\"\n")
		}
	}
	return text.String()
}
