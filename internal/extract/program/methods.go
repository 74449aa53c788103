package program

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// This file writes the drivers that bring a value into the states in which a client can call one method of it.

// BeginningCall names the call that such a driver makes just before that of the method.
const BeginningCall = driverPrefix + "begins"

// A Call is one that a driver makes.
type Call struct {
	Name      string   // of the constructor, with its type arguments, or of the method
	Arguments []string // parameters of the driver
	Variadic  bool
	Results   int
	Beside    bool // it is made in a goroutine of its own
	// The call is made if the parameter Choice has the value Chosen, or if there is no Choice.
	Choice string
	Chosen int
}

func (c Call) String() string {
	text := c.Name + "(" + strings.Join(c.Arguments, ", ")
	if c.Variadic {
		text += "..."
	}
	return text + ")"
}

// on writes c as a statement that calls a method of receiver.
func (c Call) on(receiver string) string {
	if c.Beside {
		receiver = "go " + receiver
	}
	return receiver + "." + c.String()
}

// StartsClients reports whether site is that at which a driver of the kind AmidCalls starts each of its clients.
func StartsClients(site *ssa.Go) bool {
	return site.Parent().Parent() != nil && IsOfDriver(site.Parent().Name())
}

// synchronises reports whether the field is a sign that several goroutines may use its struct at once.
func synchronises(field *types.Var) bool {
	named, ok := types.Unalias(pointee(field.Type())).(*types.Named)
	return holdsChannel(field) || ok && named.Obj().Pkg() != nil && named.Obj().Pkg().Path() == "sync"
}

// claimedMethods lists the names of the exported methods with directives, by the name of their type.
func claimedMethods(u *unit) map[string][]string {
	claimed := map[string][]string{}
	for _, file := range u.syntax {
		for _, decl := range file.Decls {
			fn, ok := decl.(*ast.FuncDecl)
			if ok && fn.Recv != nil && fn.Name.IsExported() && fn.Doc != nil && slices.ContainsFunc(fn.Doc.List, func(c *ast.Comment) bool { return strings.HasPrefix(c.Text, "//fair:") }) {
				owner, name, _ := strings.Cut(funcName(u.info.Defs[fn.Name].(*types.Func)), ".")
				claimed[owner] = append(claimed[owner], name)
			}
		}
	}
	return claimed
}

// canShareNames reports whether the receiver and the parameters of target can have the same names in a driver, as its claims need.
func canShareNames(target method, makers []maker) bool {
	declared := target.Origin().Signature()
	return !slices.ContainsFunc(append(slices.Collect(declared.Params().Variables()), declared.Recv()), func(v *types.Var) bool {
		return types.Universe.Lookup(v.Name()) != nil || slices.ContainsFunc(makers, func(m maker) bool { return m.Func != nil && m.Name() == v.Name() })
	})
}

// addFor writes the drivers for the claims of target. With sealed, its type's methods are all that can change a value.
func (w *driverWriter) addFor(target method, m maker, methods []method, sealed bool) {
	declared := target.Origin().Signature()
	methods = slices.DeleteFunc(slices.Clone(methods), func(m method) bool { return !m.Exported() })
	write := func(kind Client, calls func()) {
		d := w.begin(Driver{Client: kind, Method: target.Name(), Public: true, Receiver: driverPrefix + "receiver"})
		if name := declared.Recv().Name(); name != "" && name != "_" {
			d.Receiver = name
		}
		w.reserved = d.Receiver
		last := Call{Name: target.Name(), Variadic: target.signature.Variadic()}
		for i, v := range slices.Collect(declared.Params().Variables()) {
			name := v.Name()
			if name == "" || name == "_" {
				name = fmt.Sprint(driverPrefix, "unnamed", i)
			}
			last.Arguments, w.parameters = append(last.Arguments, name), append(w.parameters, name+" "+w.typeName(target.signature.Params().At(i).Type()))
		}
		w.construct(m)
		calls()
		w.line(nil, "%s, %s := %s, func() {}", d.Receiver, BeginningCall, value)
		w.line(&target, "%s()", BeginningCall)
		w.line(&target, "%s", last.on(d.Receiver))
		d.Calls, w.reserved = append(w.calls, last), ""
		w.finish(d)
	}
	write(AtOnce, func() {})
	write(AfterOneCall, func() { w.chosenCall(methods, false) })
	if fields, ok := m.made.Underlying().(*types.Struct); ok && slices.ContainsFunc(slices.Collect(fields.Fields()), synchronises) {
		write(AfterOneCall, func() { w.chosenCall(methods, true) })
	}
	write(AfterTwoCalls, func() {
		w.chosenCall(methods, false)
		w.chosenCall(methods, false)
	})
	if sealed {
		write(AmidCalls, func() {
			w.line(nil, "go func() { for { go func() {")
			w.oneOf(methods)
			w.line(nil, "}() } }()")
		})
	}
}

// chosenCall writes a call of any of the methods, or of none. The driver's arguments say which, and with what.
func (w *driverWriter) chosenCall(methods []method, beside bool) {
	choice := fmt.Sprint(driverPrefix, "choice", len(w.calls))
	w.parameters = append(w.parameters, choice+" int")
	w.line(nil, "switch %s {", choice)
	for i, m := range methods {
		call := w.callOf(m, m.Name())
		call.Choice, call.Chosen, call.Beside = choice, i+1, beside
		w.line(nil, "case %d:", call.Chosen)
		w.line(&m, "%s", call.on(value))
		w.calls = append(w.calls, call)
	}
	w.line(nil, "}")
}

// DriverNamed returns the driver of that name of f's receiver, or the zero Driver.
func (f *Func) DriverNamed(name string) Driver {
	if f.Receiver != nil {
		if i := slices.IndexFunc(f.Receiver.Drivers, func(d Driver) bool { return d.Name == name }); i >= 0 {
			return f.Receiver.Drivers[i]
		}
	}
	return Driver{}
}

// IsSeenByCaller reports whether an atom of f's claims can be observed in a driver that ends by calling f.
func (f *Func) IsSeenByCaller(atom ltl.Atom) bool {
	e := f.Spec.Atoms[atom.String()]
	if e == nil || e.Inner {
		// The driver's goroutines are not f's.
		return atom.Kind != ltl.Finished && e == nil
	}
	signature := f.SSA.Signature
	return !slices.ContainsFunc(freeNames(e.Syntax), func(name *ast.Ident) bool {
		v, ok := e.Info.Uses[name].(*types.Var)
		if !ok || v.Parent() == v.Pkg().Scope() {
			return false
		}
		// The function works on copies of its arguments, and a condition follows the copies.
		_, byPointer := signature.Recv().Type().(*types.Pointer)
		if v.Pos() == signature.Recv().Pos() {
			return !byPointer
		}
		return atom.Kind == ltl.Expr || !slices.ContainsFunc(slices.Collect(signature.Params().Variables()), func(p *types.Var) bool { return p.Pos() == v.Pos() })
	})
}

// Made returns the calls that d makes when its choices have the given values.
func (d Driver) Made(valueOf func(choice string) int) []Call {
	return slices.DeleteFunc(slices.Clone(d.Calls), func(c Call) bool { return c.Choice != "" && valueOf(c.Choice) != c.Chosen })
}

// Statements writes calls that d makes as Go.
func (d Driver) Statements(calls []Call) []string {
	receiver := strings.TrimPrefix(d.Receiver, driverPrefix)
	lines := []string{receiver + strings.Repeat(", _", calls[0].Results-1) + " := " + calls[0].String()}
	for _, call := range calls[1:] {
		lines = append(lines, call.on(receiver))
	}
	return lines
}
