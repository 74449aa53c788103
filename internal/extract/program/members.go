package program

import (
	"cmp"
	"go/constant"
	"go/types"
	"math/big"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/spec/directive"
	"github.com/fairprove/fairprove/internal/ts"
)

// member finds the field or method that T.f or pkg.T.f names, with T and the way from T to it. It is nil after a fault.
func (b *binder) member(sc scope, word directive.Word) (found types.Object, owner types.Type, path []int) {
	parts := strings.Split(word.Text, ".")
	obj, candidates := sc.typeOrImport(parts[0]), sc.names()
	if imported := importNamed(sc.pkg, obj, parts[0]); imported != nil && len(parts) == 3 {
		parts = parts[1:]
		obj, candidates = imported.Scope().Lookup(parts[0]), imported.Scope().Names()
	}
	if v, ok := sc.lookup(parts[0]).(*types.Var); ok && obj == nil && len(parts) == 2 {
		b.fail(word.Pos, "%s is a variable: name its type, as in %s.%s", parts[0], sc.typeString(pointee(v.Type())), parts[1])
		return nil, nil, nil
	}
	if _, ok := obj.(*types.TypeName); !ok || len(parts) != 2 {
		b.fail(word.Pos, "%s is not a type%s", parts[0], directive.DidYouMean(parts[0], candidates))
		return nil, nil, nil
	}
	if found, path, _ = types.LookupFieldOrMethod(obj.Type(), true, obj.Pkg(), parts[1]); found == nil {
		b.fail(word.Pos, "%s has no field %s%s", parts[0], parts[1], directive.DidYouMean(parts[1], members(obj.Type())))
	}
	return found, obj.Type(), path
}

// typeOrImport looks name up past the variables that hide it: a parameter often has the name of its type.
func (sc scope) typeOrImport(name string) types.Object {
	switch obj := sc.lookup(name); obj.(type) {
	case *types.TypeName, *types.PkgName:
		return obj
	}
	return sc.pkg.Scope().Lookup(name)
}

// importNamed returns the package that obj names, or else the nearest one of that name that pkg depends on: a function
// can walk through the types of a package that its file does not import.
func importNamed(pkg *types.Package, obj types.Object, name string) *types.Package {
	if imported, ok := obj.(*types.PkgName); ok {
		return imported.Imported()
	}
	for all, i := slices.Clone(pkg.Imports()), 0; i < len(all); i++ {
		if all[i].Name() == name {
			return all[i]
		}
		for _, next := range all[i].Imports() {
			if !slices.Contains(all, next) {
				all = append(all, next)
			}
		}
	}
	return nil
}

// family finds the interface type that I or pkg.I names. It reports false for a word of another form, and gives nil after a fault.
func (b *binder) family(sc scope, word directive.Word) (types.Object, bool) {
	qualifier, name, qualified := strings.Cut(word.Text, ".")
	obj, candidates := sc.typeOrImport(qualifier), sc.names()
	if _, isType := obj.(*types.TypeName); !qualified {
		name = qualifier
	} else if imported := importNamed(sc.pkg, obj, qualifier); imported != nil && !isType && !strings.Contains(name, ".") {
		obj, candidates = imported.Scope().Lookup(name), imported.Scope().Names()
	} else {
		return nil, false
	}
	if _, isType := obj.(*types.TypeName); !isType {
		b.fail(word.Pos, "%s is not a type%s", name, cmp.Or(directive.DidYouMean(name, candidates), "; a field is written with its type, as in Node.next"))
		return nil, true
	}
	if _, isParameter := obj.Type().(*types.TypeParam); isParameter || !types.IsInterface(obj.Type()) {
		b.fail(word.Pos, "%s is not an interface type: name its field, as in Node.next", name)
		return nil, true
	}
	return obj, true
}

// link finds the field, method or interface type that a word of the directive `acyclic` names, or returns nil.
func (b *binder) link(sc scope, word directive.Word) types.Object {
	if family, ok := b.family(sc, word); ok {
		return family
	}
	var link types.Object
	var gives []*types.Var
	switch found, _, _ := b.member(sc, word); found := found.(type) {
	case *types.Var:
		link, gives = found.Origin(), []*types.Var{found}
	case *types.Func:
		link, gives = found.Origin(), slices.Collect(found.Signature().Results().Variables())
	default:
		return nil
	}
	if !slices.ContainsFunc(gives, func(v *types.Var) bool { _, isBasic := v.Type().Underlying().(*types.Basic); return !isBasic }) {
		b.fail(word.Pos, "%s has type %s, which leads to no other value", word.Text, sc.typeString(link.Type()))
	}
	return link
}

// Settled is a directive `settles`, with the field that it names.
type Settled struct {
	ts.Settling
	Owner types.Type // the struct, or nil for a call
	Index int
}

// Var returns the field that s names, or nil for a call.
func (s Settled) Var() *types.Var {
	if s.Owner == nil {
		return nil
	}
	return s.Owner.Underlying().(*types.Struct).Field(s.Index).Origin()
}

// at completes s with the field at the end of a path from owner.
func (s Settled) at(owner types.Type, path []int) Settled {
	for _, s.Index = range path {
		s.Owner = pointee(owner)
		owner = s.Var().Type()
	}
	return s
}

// Settle finds the field of a settling that the extractor has offered for a function of pkg.
func Settle(pkg *types.Package, settling ts.Settling) Settled {
	parts, s := strings.Split(settling.Field, "."), Settled{Settling: settling}
	if len(parts) == 3 {
		pkg, parts = importNamed(pkg, nil, parts[0]), parts[1:]
	}
	if settling.Call != "" || pkg == nil || pkg.Scope().Lookup(parts[0]) == nil {
		return s
	}
	owner := pkg.Scope().Lookup(parts[0]).Type()
	if found, path, _ := types.LookupFieldOrMethod(owner, true, pkg, parts[1]); isField(found) {
		return s.at(owner, path)
	}
	return s
}

func isField(obj types.Object) bool { _, ok := obj.(*types.Var); return ok }

func (b *binder) settled(sc scope, written directive.Settling) Settled {
	s := Settled{Settling: ts.Settling{Call: written.Call, Field: written.Field.Text, Equal: written.Equal, Value: new(big.Int), Text: written.Constant.Text}}
	value, f := sc.constant(b.Fset, written.Constant)
	switch {
	case f != nil:
		b.fail(f.pos, "%s", f.msg)
		return Settled{}
	case value == nil:
	case value.Kind() == constant.Bool:
		s.Kind, s.Value = ts.Truth, NumberOf(value)
	default:
		s.Kind, s.Value = ts.Number, NumberOf(value)
	}
	if s.Call != "" {
		return s
	}
	switch found, owner, path := b.member(sc, written.Field); {
	case found == nil:
	case !isField(found):
		b.fail(written.Field.Pos, "%s is a method: name its calls, as in %s()", s.Field, found.Name())
	case !canBe[s.Kind](found.Type()):
		b.fail(written.Constant.Pos, "%s has type %s, and cannot be compared with %s", s.Field, sc.typeString(found.Type()), s.Text)
	default:
		return s.at(owner, path)
	}
	return s
}

// fitsResult reports whether a call with the results t gives something that s can speak of.
func (s Settled) fitsResult(t types.Type) bool {
	if results, ok := t.(*types.Tuple); ok && results.Len() > 0 {
		t = results.At(0).Type()
	}
	if s.Field == "" {
		return canBe[s.Kind](t)
	}
	fields, ok := t.Underlying().(*types.Struct)
	return ok && slices.ContainsFunc(slices.Collect(fields.Fields()), func(f *types.Var) bool { return f.Name() == s.Field && canBe[s.Kind](f.Type()) })
}

var canBe = [...]func(types.Type) bool{
	ts.Truth:  boolean.fits,
	ts.Number: integer.fits,
	ts.Nil: func(t types.Type) bool {
		switch t.Underlying().(type) {
		case *types.Interface, *types.Pointer, *types.Map, *types.Chan:
			return true
		}
		return false
	},
}

// NumberOf converts an integer or boolean constant.
func NumberOf(c constant.Value) *big.Int {
	n := new(big.Int)
	if c.Kind() != constant.Bool {
		n.SetString(constant.ToInt(c).ExactString(), 10)
	} else if constant.BoolVal(c) {
		n.SetInt64(1)
	}
	return n
}
