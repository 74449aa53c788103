package disguise

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/fairprove/fairprove/internal/oracle/harness"
)

// suggestive are names from which a verifier might guess what code does.
var suggestive = strings.Fields(`next scan pop peek advance recv fetch poll more hasNext skip token retry try wait sleep
	seen visited done stop quit closed cancel ctx err ok eof mu size length count limit depth parent prev tail left`)

// byName are methods that give a type a meaning, beside those of the interfaces that a package can see.
var byName = strings.Fields("Unwrap Is As Error String Lock Unlock RLock RUnlock Accept main init _")

var word = regexp.MustCompile(`\w+`)

// rename gives other names to the variables, fields, functions and methods that some functions mention, throughout their package.
func (p *pkg) rename(subjects []*subject, random *rand.Rand) map[*harness.Source][]harness.Edit {
	fixed, taken := p.fixedNames(), map[string]bool{}
	for _, file := range p.files {
		for _, w := range word.FindAllString(file.Text, -1) {
			taken[w] = true
		}
	}
	mentioned := map[string]bool{}
	for _, s := range subjects {
		for id := range p.ownNames(s.FuncDecl) {
			mentioned[id.Name] = true
		}
	}
	names, renamed := slices.Sorted(maps.Keys(mentioned)), map[string]string{}
	for i, n := range random.Perm(len(names)) {
		fresh := pick(random, suggestive)
		if token.IsExported(names[n]) {
			fresh = strings.ToUpper(fresh[:1]) + fresh[1:]
		}
		if taken[fresh] || fixed[fresh] {
			fresh += "_" + strconv.Itoa(i)
		}
		if !fixed[names[n]] {
			taken[fresh], renamed[names[n]] = true, fresh
		}
	}
	edits := map[*harness.Source][]harness.Edit{}
	for _, file := range p.files {
		for id := range p.ownNames(file.File) {
			if fresh, ok := renamed[id.Name]; ok {
				edits[file] = append(edits[file], harness.Replace(id, fresh))
			}
		}
	}
	return edits
}

// ownNames yields the identifiers under a node that the package declares.
func (p *pkg) ownNames(root ast.Node) func(func(*ast.Ident) bool) {
	return func(yield func(*ast.Ident) bool) {
		for n := range ast.Preorder(root) {
			if id, ok := n.(*ast.Ident); ok {
				// The variable of a type switch is declared with no object.
				if object := p.TypesInfo.ObjectOf(id); (object == nil || object.Pkg() == p.Types) && !yield(id) {
					return
				}
			}
		}
	}
}

// fixedNames returns the names that must stay: those of types, packages, labelled functions and the methods of interfaces,
// and any in a directive.
func (p *pkg) fixedNames() map[string]bool {
	names := append(slices.Clone(byName), p.Name)
	for _, file := range p.files {
		names = append(names, word.FindAllString(directivesIn(file.Text), -1)...)
		for _, spec := range file.Imports {
			names = append(names, harness.ImportName(spec))
		}
	}
	for _, s := range p.subjects {
		names = append(names, s.Name.Name)
	}
	objects := slices.Collect(maps.Values(p.TypesInfo.Defs))
	for _, imported := range p.Types.Imports() {
		for _, other := range append([]*types.Package{imported}, imported.Imports()...) {
			for _, name := range other.Scope().Names() {
				objects = append(objects, other.Scope().Lookup(name))
			}
		}
	}
	for _, object := range objects {
		if _, ok := object.(*types.TypeName); ok {
			names = append(names, object.Name())
			if iface, ok := object.Type().Underlying().(*types.Interface); ok {
				for method := range iface.Methods() {
					names = append(names, method.Name())
				}
			}
		}
	}
	fixed := map[string]bool{}
	for _, name := range names {
		fixed[name] = true
	}
	return fixed
}
