package program

import (
	"bytes"
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/fairprove/fairprove/internal/spec/directive"
)

// A Type is a declared type with drivers: functions that are added to its package to stand for its clients.
type Type struct {
	Closes  *directive.Closes // or nil if it is not claimed
	Closer  string            // the method that ends a value, or ""
	Drivers []Driver
	// Code holds its constructors and its exported methods.
	Code []*ssa.Function

	object  *types.TypeName
	spec    *ast.TypeSpec
	code    []*types.Func
	drivers *ast.File
}

// Pos returns where t is declared.
func (t *Type) Pos() token.Pos { return t.object.Pos() }

// A Driver makes a value with one constructor, and uses it.
type Driver struct {
	Name string
	Client
	Method string // for OneCall and the kinds after it
	// Calls holds, for AtOnce and the kinds after it, the call of the constructor, those that may follow, and that of Method on Receiver.
	Calls    []Call
	Receiver string
	// Public says that another package could do the same, and Runs that a method of the value is left running.
	Public, Runs bool
}

// A Client is a way to use a value.
type Client uint8

// The clients. NoCalls, FewCalls and OneCall start the value once, if it has a method for that.
const (
	AnyCalls      Client = iota // two goroutines make any calls, and then it is closed
	NoCalls                     // it is closed at once
	FewCalls                    // two goroutines make one call each, and then it is closed
	OneCall                     // a goroutine calls one method, and the value is kept
	AtOnce                      // one method is called
	AfterOneCall                // any method is called or started, and then that one
	AfterTwoCalls               // any two are called, and then that one
	AmidCalls                   // it is called while any number of goroutines make any calls
)

// ClosingCall names the call that a driver makes just before it closes the value.
const ClosingCall = "isAboutToClose"

var (
	closers  = []string{"Close", "Stop", "Shutdown"}
	starters = []string{"Start", "Run", "Serve"}
)

// addDrivers gives drivers to the types of u, in the files that are not yet listed, that claim `closes` or have methods with claims. With all, it gives them to each type that can have them.
func (p *Program) addDrivers(u *unit, listed map[string]bool, all bool) (faults Errors) {
	claimed := claimedMethods(u)
	for i, file := range u.syntax {
		if u.Files[i].Glue || listed[u.Files[i].Name] {
			continue
		}
		listed[u.Files[i].Name] = true
		var claims map[*ast.Ident]*directive.Closes
		if bytes.Contains(bytes.ToLower(u.Files[i].Text), []byte(":closes")) {
			found, _ := directive.Scan(p.Fset, file) // the binder reports its faults
			claims = found.Closes
		}
		for _, spec := range typeSpecs(file) {
			t := &Type{Closes: claims[spec.Name], object: u.info.Defs[spec.Name].(*types.TypeName), spec: spec}
			if t.Closes == nil && !all && claimed[spec.Name.Name] == nil {
				continue
			}
			if err := p.writeDrivers(u, t, all, claimed[spec.Name.Name]); err == nil {
				u.types = append(u.types, t)
			} else if t.Closes != nil {
				faults = append(faults, Error{p.Fset.Position(t.Closes.Pos), err.Error()})
			}
		}
	}
	return faults
}

func typeSpecs(file *ast.File) (all []*ast.TypeSpec) {
	for _, decl := range file.Decls {
		if decl, ok := decl.(*ast.GenDecl); ok && decl.Tok == token.TYPE {
			for _, spec := range decl.Specs {
				all = append(all, spec.(*ast.TypeSpec))
			}
		}
	}
	return all
}

// writeDrivers adds the drivers of t to the package, or says why there can be none. With all, it adds those for conventions.
func (p *Program) writeDrivers(u *unit, t *Type, all bool, claimed []string) error {
	named, ok := t.object.Type().(*types.Named)
	if !ok || types.IsInterface(named) {
		return fmt.Errorf("%s is an alias or an interface: put //fair:closes on the type that has the code", t.object.Name())
	}
	makers, err := constructors(named, t.Closes != nil)
	if err != nil {
		return err
	}
	w := &driverWriter{fset: p.Fset, Type: t, imports: map[string]*types.Package{}}
	// A proof needs a driver for each constructor.
	sealed := claimed != nil && u.isSealed(named, makers) && !slices.ContainsFunc(makers, func(m maker) bool { return !m.isPublic() })
	for _, m := range makers {
		var methods []method
		for _, selection := range typeutil.IntuitiveMethodSet(m.made, nil) {
			if fn := selection.Obj().(*types.Func); fn.Exported() || t.Closes != nil && fn.Name() == t.Closes.Method.Text {
				methods, t.code = append(methods, method{fn, selection.Type().(*types.Signature)}), append(t.code, fn.Origin())
			}
		}
		if t.Closer, err = closerOf(t, methods); err != nil && t.Closes != nil {
			return err
		}
		if all || t.Closes != nil {
			w.add(m, methods)
		}
		for _, target := range methods {
			if slices.Contains(claimed, target.Name()) && m.isPublic() && canShareNames(target, makers) {
				w.addFor(target, m, methods, sealed)
			}
		}
		if m.Func != nil {
			t.code = append(t.code, m.Func)
		}
	}
	if len(t.Drivers) == 0 {
		return fmt.Errorf("%s needs no drivers", t.object.Name())
	}
	text := w.file()
	t.drivers, err = parser.ParseFile(p.Fset, "", text, parser.SkipObjectResolution)
	if err == nil {
		u.extraImports = w.imports
		err, u.faults = u.checker.Files([]*ast.File{t.drivers}), nil
	}
	if err != nil {
		return fmt.Errorf("no client of %s can be written to check it with: %v", t.object.Name(), err)
	}
	p.files[p.Fset.File(t.drivers.FileStart)] = parsedFile{t.drivers, text}
	return nil
}

func closerOf(t *Type, methods []method) (string, error) {
	var names, found []string
	for _, m := range methods {
		if names = append(names, m.Name()); slices.Contains(closers, m.Name()) {
			found = append(found, m.Name())
		}
	}
	switch {
	case t.Closes != nil && t.Closes.Method.Text != "":
		if wanted := t.Closes.Method.Text; !slices.Contains(names, wanted) {
			return "", fmt.Errorf("%s has no method %s%s", t.object.Name(), wanted, directive.DidYouMean(wanted, names))
		}
		return t.Closes.Method.Text, nil
	case len(found) == 1:
		return found[0], nil
	}
	has := cmp.Or(strings.Join(found, " and "), "no Close, Stop or Shutdown")
	return "", fmt.Errorf("%s has %s: name the method that ends it, as in //fair:closes METHOD", t.object.Name(), has)
}

// A method has the signature that it has on one instance of its type.
type method struct {
	*types.Func
	signature *types.Signature
}

// A maker is a constructor, with types for its type parameters. It has no Func if it is a composite literal.
type maker struct {
	method
	typeArguments []types.Type
	made          types.Type // without the pointer
}

// isPublic reports whether a call of m with any arguments is one that the program can make.
func (m maker) isPublic() bool {
	return m.Func != nil && (m.Exported() || m.signature.Params().Len() == 0)
}

// constructors lists the functions of the package of named that return one and take none.
// If nothing at all returns one, and orLiteral is set, clients must be making their own.
func constructors(named *types.Named, orLiteral bool) (all []maker, err error) {
	is := func(v *types.Var) bool { return isOf(v, named) }
	gives := func(fn *types.Func) bool {
		return slices.ContainsFunc(slices.Collect(fn.Signature().Results().Variables()), is)
	}
	scope, given := named.Obj().Pkg().Scope(), false
	for _, name := range scope.Names() {
		switch obj := scope.Lookup(name).(type) {
		case *types.TypeName:
			if other, ok := obj.Type().(*types.Named); ok && other != named {
				given = given || slices.ContainsFunc(slices.Collect(other.Methods()), gives)
			}
		case *types.Func:
			signature := obj.Signature()
			if strings.HasPrefix(name, driverPrefix) || !gives(obj) {
				continue
			}
			if given = true; !is(signature.Results().At(0)) || slices.ContainsFunc(slices.Collect(signature.Params().Variables()), is) {
				continue
			}
			if instance, arguments := instantiate(signature, signature.TypeParams()); instance != nil {
				signature = instance.(*types.Signature)
				all = append(all, maker{method{obj, signature}, arguments, pointee(signature.Results().At(0).Type())})
			}
		}
	}
	// An unexported one is mostly a step of an exported one, which has yet to finish the value.
	if slices.ContainsFunc(all, func(m maker) bool { return m.Exported() }) {
		all = slices.DeleteFunc(all, func(m maker) bool { return !m.Exported() })
	}
	if instance, _ := instantiate(named, named.TypeParams()); orLiteral && !given && instance != nil {
		all = []maker{{made: instance}}
	}
	if all == nil {
		return nil, fmt.Errorf("%s has no constructor that //fair:closes can call: write a function that makes, uses and closes one, and claim //fair:noleaks of that", named.Obj().Name())
	}
	return all, nil
}

// instantiate gives all type parameters of t one basic type. It returns nil if none will do.
func instantiate(t types.Type, parameters *types.TypeParamList) (types.Type, []types.Type) {
	if parameters.Len() == 0 {
		return t, nil
	}
	for _, kind := range []types.BasicKind{types.Int, types.String} {
		arguments := slices.Repeat([]types.Type{types.Typ[kind]}, parameters.Len())
		if instance, err := types.Instantiate(nil, t, arguments, true); err == nil {
			return instance, arguments
		}
	}
	return nil, nil
}

// Driver returns the driver of that name in the package of f. Its SSA is nil if there is none.
func (f *Func) Driver(name string) *Func {
	driver := &Func{Package: f.Package, Name: f.Name, Pos: f.Pos, SSA: f.SSA.Pkg.Func(name), Source: f.Source}
	if driver.SSA != nil {
		driver.Decl = driver.SSA.Syntax().(*ast.FuncDecl)
	}
	if f.DriverNamed(name).Calls != nil {
		// Its atoms are to be read again, as they name the driver's variables.
		driver.Spec = &Spec{Func: f.Spec.Func, Links: f.Spec.Links, Settled: f.Spec.Settled}
	}
	return driver
}

// listTypes adds a Func for each type of u that has drivers, and tells the methods of them.
func (p *Program) listTypes(u *unit, funcs []*Func, affected func(types.Object) bool) {
	for _, t := range u.types {
		for _, fn := range t.code {
			if code := p.SSA.FuncValue(fn); code != nil && !slices.Contains(t.Code, code) {
				t.Code = append(t.Code, code)
			}
		}
		i := slices.IndexFunc(u.syntax, func(file *ast.File) bool { return file.FileStart <= t.spec.Pos() && t.spec.Pos() < file.FileEnd })
		driver := p.SSA.Package(u.pkg).Func(t.Drivers[0].Name)
		unchanged := !affected(t.object) && !slices.ContainsFunc(t.code, func(fn *types.Func) bool { return affected(fn) })
		p.Types = append(p.Types, &Func{
			Package: u.Path, Name: t.object.Name(), Pos: p.Fset.Position(t.spec.Pos()), Decl: driver.Syntax().(*ast.FuncDecl), SSA: driver, Source: u.Source,
			Ignores: u.ignores(i, t.spec.Name), Unchanged: unchanged, Generated: u.isGenerated(i), Type: t,
		})
		for _, f := range funcs {
			if strings.HasPrefix(f.Name, t.object.Name()+".") {
				f.Receiver = t
			}
		}
	}
}
