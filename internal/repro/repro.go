// Package repro writes a Go test that replays a hang.
//
// The test builds the inputs of the refutation, gives the function stand-ins that
// answer as its environment did, and calls it in a process of its own. That process
// is ended when it takes too long or too much memory, and then the test fails.
package repro

import (
	"context"
	"errors"
	"fmt"
	"go/format"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/extract/witness"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/prove/trace"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A Claim says what was refuted.
type Claim struct {
	Func *ssa.Function
	Name string
	// Goroutines says that the claim is that they all end, and not only that the function does.
	Goroutines bool
	// Unbounded says that the run was found with unbounded integers.
	Unbounded bool
	// Driver, if not nil, has made the receiver. The run is then one of its function, Through.
	Driver  *program.Driver
	Through *ssa.Function
}

// rounds is how many rounds of the loop are looked at to find how its answers go on.
const rounds = 12

// Write returns a test file for the package of the function, or says why the run cannot be replayed.
// The run of r must be one on which the function, or if c says so one of its goroutines, never ends.
func Write(ctx context.Context, s *solver.Solver, c Claim, r *kernel.Refutation) (string, error) {
	run := trace.Run(ctx, s, r, rounds)
	if len(run.Rounds) == 0 {
		return "", errors.New("the run ends, so a time-out would not show it")
	}
	if exits := run.Rounds[0][0].Letter; !c.Goroutines && slices.ContainsFunc([]string{"exited", "panicked"}, func(atom string) bool {
		i := slices.Index(run.System.Atoms, atom)
		return i >= 0 && exits[i].IsTrue()
	}) {
		return "", errors.New("the function exits, so a time-out would not show it")
	}
	name := c.Func.Name()
	if recv := c.Func.Signature.Recv(); recv != nil {
		name = receiverName(recv.Type()) + "_" + name
	}
	f := newFile(c.Func.Pkg.Pkg, "Repro_"+notInName.ReplaceAllString(name+"_"+c.Name, "_"), run)
	if c.Unbounded && !staysSmall(run) {
		f.refuse("its numbers outgrow a machine integer (ints math)")
	}
	f.refuseHopeless(effects.ParamTypes(c.Func.Signature))
	f.script()
	f.setGlobals()
	if c.Driver == nil {
		f.call(c.Func)
	} else {
		f.drive(*c.Driver, c.Through)
	}
	if slices.ContainsFunc(f.partners, func(p *partner) bool { return !p.started }) {
		f.refuse("it needs a partner on a channel that is not among its inputs")
	}
	if f.helpers && c.Goroutines {
		f.refuse("the goroutines that serve its channels would count as leaks")
	}
	if f.err != nil {
		return "", f.err
	}
	source, err := format.Source([]byte(f.text(c, run.Unforced)))
	if err != nil {
		return "", fmt.Errorf("internal error: the test does not parse: %w", err)
	}
	return string(source), nil
}

var notInName = regexp.MustCompile(`[^\pL\p{Nd}]+`)

func receiverName(t types.Type) string {
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		t = pointer.Elem()
	}
	return types.Unalias(t).(*types.Named).Obj().Name()
}

// staysSmall reports whether the numbers of the loop start small, and at most count.
func staysSmall(run *trace.Replay) bool {
	tb := run.System.Terms
	return !slices.ContainsFunc(run.Node.At.Vars, func(v *term.Term) bool {
		var values []*term.Term
		for _, round := range run.Rounds {
			if value := round[0].Value(v); v.Sort == term.Int && value.IsConst() {
				values = append(values, value)
			}
		}
		if len(values) == 0 || v.Range.Finite() {
			return false
		}
		last := values[len(values)-1]
		counts := func(period int) bool { return progression(tb, values, period) }
		return last.Value.BitLen() > 62 || last.Value.BitLen() > 7 && !slices.ContainsFunc(periods, counts)
	})
}

// periods are the numbers of rounds after which values are tried for repeating, or going on by even steps.
var periods = []int{1, 2, 3, 4}

// progression reports whether each value differs from the one a period earlier by as much as that one did.
func progression(tb *term.Table, values []*term.Term, period int) bool {
	for i := 2 * period; i < len(values); i++ {
		if tb.Sub(values[i], values[i-period]) != tb.Sub(values[i-period], values[i-2*period]) {
			return false
		}
	}
	return true
}

func originOf(b ts.Binding) *witness.Origin {
	origin, _ := b.Origin.(*witness.Origin)
	return origin
}

// setGlobals assigns the package variables that the run reads.
func (f *file) setGlobals() {
	if f.run.System.Globals == nil {
		return
	}
	for _, b := range f.run.System.Globals() {
		if o := originOf(b); f.run.Reads(b) {
			f.statement("%s = %s", f.object(o.Global.Object()), f.orZero(f.input(o), o.Type))
		}
	}
}

// argument returns the input of that name, which is the zero Binding if the run has none.
func (f *file) argument(name string) ts.Binding {
	if i := slices.IndexFunc(f.run.System.Arguments, func(b ts.Binding) bool { return b.Name == name }); i >= 0 {
		return f.run.System.Arguments[i]
	}
	return ts.Binding{}
}

// arguments builds the values of params.
func (f *file) arguments(params []*ssa.Parameter) []string {
	var origins []*witness.Origin
	for _, p := range params {
		origins = append(origins, originOf(f.argument(p.Name())))
	}
	f.survey(origins)
	args := make([]string, len(origins))
	for i, p := range params {
		if origins[i] != nil {
			args[i] = f.input(origins[i])
		}
		args[i] = f.orZero(args[i], p.Type())
	}
	return args
}

// drive ends the body with the calls that d makes on the run. fn is its function.
func (f *file) drive(d program.Driver, fn *ssa.Function) {
	d.Receiver = f.local(d.Receiver)
	calls := d.Made(func(choice string) int {
		n, _ := f.run.Input(f.argument(choice).Terms[0]).Int64()
		return int(n)
	})
	var params []*ssa.Parameter
	for _, call := range calls {
		for _, name := range call.Arguments {
			params = append(params, fn.Params[slices.IndexFunc(fn.Params, func(p *ssa.Parameter) bool { return p.Name() == name })])
		}
	}
	args := f.arguments(params)
	for i, call := range calls {
		calls[i].Arguments, args = args[:len(call.Arguments)], args[len(call.Arguments):]
	}
	f.body = append(f.body, d.Statements(calls)...)
}

// call ends the body with the call of fn.
func (f *file) call(fn *ssa.Function) {
	instance := f.instantiate(fn.TypeParams())
	args := f.arguments(fn.Params)
	callee := fn.Name() + instance
	if recv := fn.Signature.Recv(); recv != nil {
		receiver := f.local("receiver")
		f.statement("var %s %s = %s", receiver, f.typeName(recv.Type()), args[0])
		callee, args = receiver+"."+fn.Name(), args[1:]
	}
	if fn.Signature.Variadic() {
		args[len(args)-1] += "..."
	}
	if fn.Name() == "init" && fn.Signature.Recv() == nil || fn.Name() == "_" {
		f.refuse("the function cannot be called")
	}
	f.statement("%s(%s)", callee, strings.Join(args, ", "))
}

// instantiate declares each type parameter as an alias of a type that fits it, and returns the type arguments.
func (f *file) instantiate(params *types.TypeParamList) string {
	var names, aliases []string
	for p := range params.TypeParams() {
		names = append(names, p.Obj().Name())
		iface := p.Constraint().Underlying().(*types.Interface)
		candidates := []types.Type{types.Typ[types.Int], types.Typ[types.String], types.Typ[types.Uint], types.Typ[types.Float64]}
		i := slices.IndexFunc(candidates, func(t types.Type) bool { return types.Satisfies(t, iface) })
		switch core := layout.Core(p); {
		case !token.IsIdentifier(p.Obj().Name()) || p.Obj().Name() == "_" || iface.NumMethods() > 0:
			f.refuse("it has no type at hand for the type parameter %s", p)
		case core != types.Type(p):
			aliases = append(aliases, fmt.Sprintf("type %s = %s", p.Obj().Name(), f.typeName(core)))
		case i >= 0:
			aliases = slices.Insert(aliases, 0, fmt.Sprintf("type %s = %s", p.Obj().Name(), candidates[i]))
		default:
			f.refuse("it has no type at hand for the type parameter %s", p)
		}
		f.taken[p.Obj().Name()] = true
	}
	if f.body = append(aliases, f.body...); len(names) == 0 {
		return ""
	}
	return "[" + strings.Join(names, ", ") + "]"
}
