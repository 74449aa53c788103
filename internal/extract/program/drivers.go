package program

import (
	"bytes"
	"fmt"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// driverPrefix starts the names that drivers declare, so that they hide none of the package's.
const driverPrefix = "fairprove_"

// A driverWriter writes the drivers of one type as Go. Each line is given the position
// of the declaration that it calls, or else of the type, so that traces point into the user's source.
type driverWriter struct {
	*Type
	fset    *token.FileSet
	imports map[string]*types.Package
	text    bytes.Buffer

	// These are of the driver that is being written.
	body       bytes.Buffer
	parameters []string
	small      bool // it passes 1 for each int, which is mostly a number of goroutines or the size of a buffer
	// asks holds the methods of the client, an argument through which the environment makes the choices.
	asks     []string
	calls    []Call
	reserved string // a name that no parameter may have
}

const (
	value  = driverPrefix + "value"
	client = driverPrefix + "client"
)

// add writes the drivers for one constructor.
func (w *driverWriter) add(m maker, methods []method) {
	find := func(names ...string) *method {
		if i := slices.IndexFunc(methods, func(m method) bool { return slices.Contains(names, m.Name()) }); i >= 0 {
			return &methods[i]
		}
		return nil
	}
	closer, starter := find(w.Closer), find(starters...)
	runs := starter != nil && starter.Name() != "Start"
	// A client that drops what a method gives it, such as a channel or a release function, would be at fault itself.
	plain := slices.DeleteFunc(slices.Clone(methods), func(m method) bool {
		return slices.Contains(starters, m.Name()) || slices.Contains(closers, m.Name()) || m.Name() == w.Closer || !m.Exported() ||
			m.Pkg() != w.object.Pkg() || slices.ContainsFunc(slices.Collect(m.signature.Results().Variables()), isHandle)
	})
	write := func(d Driver, use func()) {
		d = w.begin(d)
		d.Public, d.Runs, w.small = m.Func != nil && m.Exported(), runs, d.Client != AnyCalls
		if w.construct(m); starter != nil && d.Client != AnyCalls {
			w.start(*starter, runs)
		}
		use()
		w.finish(d)
	}
	closing := func(kind Client, calls func()) {
		write(Driver{Client: kind}, func() {
			if calls != nil {
				w.twice(calls)
			}
			w.line(nil, "%s", w.ask(ClosingCall+"()"))
			w.line(closer, "%s.%s", value, w.callOf(*closer, closer.Name()))
		})
	}
	if closer != nil {
		closing(AnyCalls, func() {
			w.anyCalls(slices.DeleteFunc(slices.Clone(methods), func(m method) bool { return !m.Exported() }))
		})
	}
	if closer != nil && !runs {
		if closing(NoCalls, nil); len(plain) > 0 {
			closing(FewCalls, func() { w.oneOf(plain) })
		}
	}
	if fields, ok := m.made.Underlying().(*types.Struct); ok && slices.ContainsFunc(slices.Collect(fields.Fields()), holdsChannel) {
		for _, called := range plain {
			write(Driver{Client: OneCall, Method: called.Name()}, func() {
				w.line(&called, "go %s.%s", value, w.callOf(called, called.Name()))
				w.line(nil, "return %s", value)
			})
		}
	}
}

// begin starts the body of d, and names it.
func (w *driverWriter) begin(d Driver) Driver {
	w.body.Reset()
	w.parameters, w.asks, w.calls, w.small = nil, nil, nil, false
	d.Name = fmt.Sprintf("%s%s_%d", driverPrefix, w.object.Name(), len(w.Drivers))
	return d
}

func holdsChannel(v *types.Var) bool {
	_, ok := v.Type().Underlying().(*types.Chan)
	return ok
}

func isError(v *types.Var) bool {
	return types.Identical(v.Type(), types.Universe.Lookup("error").Type())
}

func isHandle(v *types.Var) bool {
	switch t := v.Type().Underlying().(type) {
	case *types.Chan, *types.Signature, *types.Pointer:
		return true
	case *types.Interface:
		return !t.Empty() && !isError(v)
	}
	return false
}

// line adds a line to the body, at the position of m, or of the type if that is nil.
func (w *driverWriter) line(m *method, format string, args ...any) {
	at := w.fset.Position(w.object.Pos())
	if m != nil && m.Func != nil && m.Pkg() == w.object.Pkg() {
		at = w.fset.Position(m.Pos())
	}
	fmt.Fprintf(&w.body, "//line %s:%d:1\n%s\n", at.Filename, at.Line, fmt.Sprintf(format, args...))
}

func (w *driverWriter) typeName(t types.Type) string {
	return types.TypeString(t, func(pkg *types.Package) string {
		if pkg == w.object.Pkg() {
			return ""
		}
		w.imports[pkg.Path()] = pkg
		return importName(pkg.Path())
	})
}

func importName(path string) string { return fmt.Sprintf("%s%x", driverPrefix, path) }

// ask returns a call of the client's method with the given signature.
func (w *driverWriter) ask(signature string, arguments ...string) string {
	if !slices.Contains(w.asks, signature) {
		w.asks = append(w.asks, signature)
	}
	name, _, _ := strings.Cut(signature, "(")
	return client + "." + name + "(" + strings.Join(arguments, ", ") + ")"
}

// parameter adds one to the driver, with the name of v if that is free.
func (w *driverWriter) parameter(v *types.Var) string {
	if w.small && v.Type() == types.Typ[types.Int] {
		return "1"
	}
	name := strings.Trim(v.Name(), "_")
	if !token.IsIdentifier(name) {
		name = "argument"
	}
	isTaken := func(name string) bool {
		_, found := w.object.Pkg().Scope().LookupParent(name, token.NoPos)
		return found != nil || name == w.reserved || slices.ContainsFunc(w.parameters, func(p string) bool { return strings.HasPrefix(p, name+" ") })
	}
	for base, n := name, 2; isTaken(name); n++ {
		name = fmt.Sprint(base, n)
	}
	w.parameters = append(w.parameters, name+" "+w.typeName(v.Type()))
	return name
}

// callOf returns a call of m, which is written name, that is made once. Its arguments are the driver's.
func (w *driverWriter) callOf(m method, name string) Call {
	call := Call{Name: name, Variadic: m.signature.Variadic(), Results: m.signature.Results().Len()}
	for v := range m.signature.Params().Variables() {
		call.Arguments = append(call.Arguments, w.parameter(v))
	}
	return call
}

// declare names a variable for each of vars, and gives their types.
func (w *driverWriter) declare(stem string, vars *types.Tuple) (names []string, typeList string) {
	var typeNames []string
	for v := range vars.Variables() {
		names, typeNames = append(names, fmt.Sprint(driverPrefix, stem, len(names))), append(typeNames, w.typeName(v.Type()))
	}
	return names, strings.Join(typeNames, ", ")
}

func (w *driverWriter) construct(m maker) {
	if m.Func == nil {
		w.line(nil, "%s := new(%s)", value, w.typeName(m.made))
		if fields, ok := m.made.Underlying().(*types.Struct); ok {
			for field := range fields.Fields() {
				if named, ok := field.Type().(*types.Named); field.Exported() && (!ok || named.Obj().Pkg() == nil || named.Obj().Pkg().Path() != "sync") {
					w.line(nil, "%s.%s = %s", value, field.Name(), w.parameter(field))
				}
			}
		}
		return
	}
	name := m.Name()
	if m.typeArguments != nil {
		name += "[" + strings.Join(slices.Repeat([]string{w.typeName(m.typeArguments[0])}, len(m.typeArguments)), ", ") + "]"
	}
	results := slices.Collect(m.signature.Results().Variables())
	names, _ := w.declare("made", m.signature.Results())
	names[0] = value
	w.calls = append(w.calls, w.callOf(m.method, name))
	w.line(&m.method, "%s := %s", strings.Join(names, ", "), w.calls[0])
	for i, v := range results[1:] {
		if isError(v) {
			w.line(nil, "if %s != nil { return nil }", names[i+1])
		} else {
			w.line(nil, "%s", w.ask(fmt.Sprintf("keepsResult%d(%s)", i+1, w.typeName(v.Type())), names[i+1]))
		}
	}
}

func (w *driverWriter) start(m method, runs bool) {
	call := fmt.Sprintf("%s.%s", value, w.callOf(m, m.Name()))
	switch results := m.signature.Results(); {
	case runs:
		w.line(&m, "go %s", call)
	case results.Len() == 1 && isError(results.At(0)):
		w.line(&m, "if %s != nil { return %s }", call, value)
	default:
		w.keepResults(m, call)
	}
}

// keepResults makes a call, and hands what it gives to the client.
func (w *driverWriter) keepResults(m method, call string) {
	if slices.ContainsFunc(slices.Collect(m.signature.Results().Variables()), isHandle) {
		_, typeList := w.declare("", m.signature.Results())
		call = w.ask("keepsResultsOf"+m.Name()+"("+typeList+")", call)
	}
	w.line(&m, "%s", call)
}

// twice writes calls in two goroutines at once, and waits for both.
func (w *driverWriter) twice(calls func()) {
	const done = driverPrefix + "done"
	w.line(nil, "%s := make(chan struct{})", done)
	w.line(nil, "go func() {")
	calls()
	w.line(nil, "%s <- struct{}{} }()", done)
	calls()
	w.line(nil, "<-%s", done)
}

func (w *driverWriter) anyCalls(methods []method) {
	w.line(nil, "for %s {", w.ask("makesAnotherCall() bool"))
	w.oneOf(methods)
	w.line(nil, "}")
}

// oneOf writes a call of any of the methods with any arguments, or of none.
func (w *driverWriter) oneOf(methods []method) {
	w.line(nil, "switch %s {", w.ask("picksMethod() int"))
	for i, m := range methods {
		w.line(nil, "case %d:", i+1)
		names, typeList := w.declare("argument", m.signature.Params())
		if names != nil {
			w.line(nil, "%s := %s", strings.Join(names, ", "), w.ask("argumentsOf"+m.Name()+"() ("+typeList+")"))
		}
		w.keepResults(m, fmt.Sprintf("%s.%s", value, Call{Name: m.Name(), Arguments: names, Variadic: m.signature.Variadic()}))
	}
	w.line(nil, "}")
}

// finish adds d with the body that has been written.
func (w *driverWriter) finish(d Driver) {
	if w.asks != nil {
		w.parameters = append(w.parameters, client+" interface{"+strings.Join(w.asks, "; ")+"}")
	}
	w.line(nil, "return nil }")
	body := w.body.String()
	w.body.Reset()
	w.line(nil, "func %s(%s) interface{} {", d.Name, strings.Join(w.parameters, ", "))
	w.text.WriteString(w.body.String() + body)
	w.Drivers = append(w.Drivers, d)
}

func (w *driverWriter) file() []byte {
	text := fmt.Appendf(nil, "package %s\n", w.object.Pkg().Name())
	for _, path := range slices.Sorted(maps.Keys(w.imports)) {
		text = fmt.Appendf(text, "import %s %q\n", importName(path), path)
	}
	return append(text, w.text.Bytes()...)
}

// IsOfDriver reports whether text speaks of a name that only drivers have.
func IsOfDriver(text string) bool { return strings.Contains(text, driverPrefix) }
