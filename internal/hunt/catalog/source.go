package catalog

import (
	"fmt"
	"go/types"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/hunt/child"
)

// A standIn is a piece of the standard library that a client makes arguments with.
type standIn struct {
	path, name string
	datum      string // the type of a variable
	serves     string // it is registered only if one of these types is wanted; "" for always
}

var standIns = []standIn{
	{path: "bytes", name: "NewReader"},
	{path: "bytes", name: "NewBuffer"},
	{path: "errors", name: "New"},
	{path: "io", name: "NopCloser", serves: "io.ReadCloser io.Closer"},
	{path: "strings", name: "NewReader", serves: "strings.Reader"},
	{path: "bufio", name: "NewReader", serves: "bufio.Reader"},
	{path: "bufio", name: "NewWriter", serves: "bufio.Writer"},
	{path: "bufio", name: "NewScanner", serves: "bufio.Scanner"},
	{path: "io", name: "NewSectionReader", serves: "io.SectionReader"},
	{path: "math/big", name: "NewInt", serves: "math/big.Int"},
	{path: "math/big", name: "NewRat", serves: "math/big.Rat"},
	{path: "math/big", name: "NewFloat", serves: "math/big.Float"},
	{path: "net/url", name: "Parse", serves: "net/url.URL"},
	{path: "regexp", name: "Compile", serves: "regexp.Regexp"},
	{path: "go/token", name: "NewFileSet", serves: "go/token.FileSet"},
	{path: "time", name: "Unix", serves: "time.Time"},
	{path: "time", name: "UTC", datum: "*%s.Location", serves: "time.Location"},
	{path: "encoding/binary", name: "LittleEndian", datum: "%s.ByteOrder", serves: "encoding/binary.ByteOrder"},
	{path: "encoding/binary", name: "BigEndian", datum: "%s.ByteOrder", serves: "encoding/binary.ByteOrder"},
}

// boxedFirst are the types that are tried first in an interface: texts, readers, and what decoders fill.
var boxedFirst = []string{
	"string", "[]byte", "*any", "*bytes.Reader", "*map[string]any",
	"*struct{ A int; B string; C []int; D map[string]string; E *struct{ A float64; B []string }; F []struct{ A bool; B []byte }; G any }",
	"*bytes.Buffer", "*[]any", "map[string]any", "[]any", "int", "float64", "bool", "*string", "*int", "*[]string", "*[]int", "*map[string]string",
}

// BridgeName is the name of the packages that are added to get at internal ones.
const BridgeName = "fairprove_hunt"

// Source returns the text of the child's main package under the path "", and of each bridge under its import path.
func (c *Catalog) Source() map[string][]byte {
	files := sourceFiles{}
	main := files.at("")
	for _, t := range boxedFirst {
		main.types = append(main.types, fmt.Sprintf("{Pointer: new(%s), Boxed: true}", strings.Replace(t, "bytes", main.use("bytes"), 1)))
	}
	for _, s := range standIns {
		if c.listed[s.path+"."+s.name] || s.serves != "" && !slices.ContainsFunc(strings.Fields(s.serves), func(t string) bool { return c.foreign[t] }) {
			continue
		}
		value, role := main.use(s.path)+"."+s.name, "input.Maker"
		if s.datum != "" {
			value, role = fmt.Sprintf("func() "+s.datum+" { return %s }", main.use(s.path), value), role+"|input.Datum"
		}
		main.item(s.path+"."+s.name, s.path, path.Base(s.path)+"."+s.name, role, value)
	}
	for _, item := range c.Items {
		c.write(files, item)
	}
	for _, t := range c.plain {
		f := files.seeing(packageOf(t))
		f.types = append(f.types, fmt.Sprintf("{Pointer: new(%s), Plain: true}", f.typeName(t)))
	}
	for _, t := range c.Boxed {
		if c.api.nameable(t) {
			f := files.seeing(packageOf(t))
			f.types = append(f.types, fmt.Sprintf("{Pointer: new(%s), Boxed: true}", f.typeName(t)))
		}
	}
	texts := map[string][]byte{}
	for at, f := range files {
		texts[at] = f.text(at == "")
	}
	return texts
}

func (c *Catalog) write(files sourceFiles, item *Item) {
	roles := []string{"0"}
	for role, has := range map[string]bool{"Entry": c.entry[item], "Maker": c.maker[item], "Method": item.Receiver != nil, "Datum": item.Signature == nil} {
		if has {
			roles = append(roles, "input."+role)
		}
	}
	slices.Sort(roles)
	role := strings.Join(roles, "|")
	if item.Receiver != nil {
		f := files.seeing(packageOf(item.Receiver))
		f.item(item.Name, "", item.Object.Name(), role, "("+f.typeName(item.Receiver)+")."+item.Object.Name())
		return
	}
	pkg := item.Object.Pkg()
	f, name := files.seeing(pkg), item.Object.Name()
	if len(item.TypeArgs) > 0 {
		var args []string
		for _, arg := range item.TypeArgs {
			args = append(args, arg.String())
		}
		name += "[" + strings.Join(args, ", ") + "]"
	}
	if item.Signature == nil {
		if other := bridgeFor(packageOf(item.Type).Path()); other != "" && other != bridgeFor(pkg.Path()) {
			return
		}
	}
	value := f.use(pkg.Path()) + "." + name
	if item.Signature == nil {
		value = "func() " + f.typeName(item.Type) + " { return " + value + " }"
	}
	f.item(item.Name, pkg.Path(), pkg.Name()+"."+name, role, value)
}

// bridgeFor returns the path of a package that may import the given one, or "" if any may.
func bridgeFor(importPath string) string {
	i := strings.LastIndex("/"+importPath+"/", "/internal/")
	if i < 0 {
		return ""
	}
	return importPath[:i] + BridgeName
}

type sourceFiles map[string]*sourceFile

type sourceFile struct {
	imports      map[string]string // names by path
	items, types []string
}

func (files sourceFiles) seeing(pkg *types.Package) *sourceFile {
	return files.at(bridgeFor(pkg.Path()))
}

func (files sourceFiles) at(bridge string) *sourceFile {
	if files[bridge] == nil {
		files[bridge] = &sourceFile{imports: map[string]string{child.Root + "/input": "input"}}
		if bridge != "" {
			files.at(bridgeFor(bridge)).imports[bridge] = "_"
		}
	}
	return files[bridge]
}

func (f *sourceFile) use(importPath string) string {
	if f.imports[importPath] == "" {
		f.imports[importPath] = fmt.Sprintf("p%d", len(f.imports))
	}
	return f.imports[importPath]
}

func (f *sourceFile) typeName(t types.Type) string {
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		return "*" + f.typeName(pointer.Elem())
	}
	return types.TypeString(types.Unalias(t), func(pkg *types.Package) string { return f.use(pkg.Path()) })
}

func (f *sourceFile) item(name, importPath, code, role, value string) {
	f.items = append(f.items, fmt.Sprintf("{Name: %q, Package: %q, Code: %q, Role: %s, Value: %s}", name, importPath, code, role, value))
}

func (f *sourceFile) text(isMain bool) []byte {
	// The build line lifts the language version of an old module.
	text, name := "//go:build go1.21\n\npackage %s\n\n", BridgeName
	if isMain {
		name, f.imports[child.Root+"/search"] = "main", "search"
	}
	text = fmt.Sprintf(text, name)
	for _, importPath := range slices.Sorted(maps.Keys(f.imports)) {
		text += fmt.Sprintf("import %s %q\n", f.imports[importPath], importPath)
	}
	lines := func(list []string) string { return strings.Join(append(list, ""), ",\n") }
	text += fmt.Sprintf("\nfunc init() {\ninput.Register([]*input.Item{\n%s}, []input.Type{\n%s})\n}\n", lines(f.items), lines(f.types))
	if isMain {
		text += "\nfunc main() { search.Main() }\n"
	}
	return []byte(text)
}
