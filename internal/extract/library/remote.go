package library

import (
	"go/types"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// This file gives the results of the calls that the concurrent model carries out with another machine or process.

// A Reply says how such a call ends.
type Reply uint8

// The replies.
const (
	// Answered leaves the results to the other side.
	Answered Reply = iota
	// Undetermined gives results that no counterexample may pick.
	Undetermined
	Succeeded
	// Drained may give what was left in a buffer, and fails in the end.
	Drained
	// Those from Failed on give an error.
	Failed
	SocketClosed
	ServerClosed
)

// Remote returns the results of c. made is the endpoint that it gives if it succeeds, or nil.
func Remote(inner *exec.Call, act stdlib.Act, reply Reply, made exec.Value) exec.Value {
	c := wrap(inner)
	c.Picked = reply != Undetermined && act != stdlib.Inspects
	if act == stdlib.Reads || act == stdlib.Writes {
		if results := c.transferBytes(act, reply); results != nil {
			return c.Answer(results)
		}
	}
	if act == stdlib.Reads || act == stdlib.Inspects {
		c.fillOperands()
	}
	if c.Callee != nil && c.Callee.Signature.Recv() != nil && stdlib.IsNamed(layout.Elem(c.Types[0]), "os/exec", "Cmd") {
		c.noteProcess()
	}
	err := c.replyError(reply)
	var results []exec.Value
	for result := range c.Results().Variables() {
		switch t := result.Type(); {
		case types.Identical(t, errorType):
			results = append(results, err)
		case types.Identical(t, types.Typ[types.Bool]) && reply >= Failed:
			results = append(results, exec.Value{c.False})
		case types.Identical(t, types.Typ[types.Bool]):
			results = append(results, c.Result(t))
		case act == stdlib.Prepares || made != nil:
			value := c.made(t, act, made)
			if c.Results().Len() > 1 {
				value = c.choose(c.isNil(err), value, c.State.Zero(t))
			}
			results = append(results, value)
		default:
			value := c.GuessValue(c.Name(), t)
			if act == stdlib.Asks && c.Results().Len() == 2 {
				c.knowIf(c.isNil(err), c.present(value, t))
			}
			results = append(results, value)
		}
	}
	return c.Answer(results...)
}

// present returns the condition that v is not nil, if it is a pointer, a map or an interface.
func (c call) present(v exec.Value, t types.Type) *term.Term {
	switch t.Underlying().(type) {
	case *types.Interface:
		return c.Not(c.isNil(v))
	case *types.Pointer, *types.Map:
		return c.Ne(v[1], c.Zero)
	}
	return c.True
}

func (c call) replyError(reply Reply) exec.Value {
	switch reply {
	case Succeeded:
		return c.nilError()
	case SocketClosed:
		return ClosedSocket(c.Call)
	case ServerClosed:
		return c.Sentinel("net/http.ErrServerClosed")
	case Failed:
		err := c.GuessValue("the error of "+c.Name(), errorType)
		c.AssumeOfApprox(c.Not(c.isNil(err)))
		return err
	}
	if c.Callee != nil && stdlib.ActOf(c.Callee, c.Common) == stdlib.Serves {
		return c.deviceError()
	}
	return c.mayFail(c.deviceError())
}

// ClosedSocket returns an error that wraps net.ErrClosed.
func ClosedSocket(c *exec.Call) exec.Value {
	return wrap(c).errorWithCause(c.Terms.Int(int64(slices.Index(causes, closedSocket))))
}

// transferBytes carries out a plain Read or Write by the contract of that method. It returns nil for any other call.
func (c call) transferBytes(act stdlib.Act, reply Reply) exec.Value {
	last := len(c.Args) - 1
	if last < 0 || !exec.IsBytes(c.Types[last]) || c.Results().Len() != 2 || c.Common.Signature().Params().Len() != 1 {
		return nil
	}
	switch {
	case act == stdlib.Reads && reply >= Failed:
		return tuple(exec.Value{c.Zero}, c.replyError(reply))
	case act == stdlib.Reads:
		// Unlike other readers, a socket gives no bytes along with an error.
		results := c.read(last)
		if reply == Answered && c.Callee != nil {
			c.Ensure(c.Or(c.isNil(results[1:]), c.is(results[0], 0)))
		}
		return results
	case reply >= Failed:
		return tuple(exec.Value{c.upTo(c.text(last).len())}, c.replyError(reply))
	}
	return c.written(c.text(last))
}

// fillOperands lets the callee write through its arguments, as ReadFrom and Scan do.
func (c call) fillOperands() {
	for i := len(c.Args) - c.Common.Signature().Params().Len(); i < len(c.Args); i++ {
		if exec.IsBytes(c.Types[i]) {
			c.fill(i)
			continue
		}
		operands, t := []exec.Value{c.Args[i]}, c.Types[i]
		if i == len(c.Args)-1 && c.Common.Signature().Variadic() {
			if listed, ok := c.variadic(i); ok {
				operands, t = listed, c.elem(i)
			}
		}
		for _, operand := range operands {
			c.WriteThrough(operand, t, c.True, exec.Approximate(c.Name()))
		}
	}
}

func (c call) noteProcess() {
	cmd := c.receiver()
	cmd.approximate("Process", "ProcessState")
	if strings.HasSuffix(c.Callee.Name(), "Output") {
		cmd.approximate("Stdout", "Stderr")
	}
}

func (r record) approximate(fields ...string) {
	for _, name := range fields {
		_, t := r.field(name)
		r.set(name, r.c.GuessValue(name+" after "+r.c.Name(), t)...)
	}
}

// made returns the result of type t that holds the endpoint, or the request or command that the call prepares.
func (c call) made(t types.Type, act stdlib.Act, endpoint exec.Value) exec.Value {
	switch {
	case act == stdlib.Prepares:
		return c.prepared(t)
	case types.IsInterface(t):
		return c.holdingEndpoint(endpoint)
	case !stdlib.IsNamed(layout.Elem(t), "net/http", "Response"):
		return endpoint
	}
	response := c.withExportedFields(t, "Header", "Request")
	response.set("StatusCode", c.Result(intType)...)
	response.set("Body", c.holdingEndpoint(endpoint)...)
	return response.pointer.Value()
}

// holdingEndpoint returns an interface that holds the endpoint, and whose type is approximated.
func (c call) holdingEndpoint(endpoint exec.Value) exec.Value {
	tag := c.Variable("endpoint of "+c.Name(), "type("+c.Name()+")", exec.Rigid, exec.Shape{Sort: term.Int, Range: term.AtLeast(1), Cases: []int64{1}})
	c.System.Info[tag] = exec.Approximate("the type of what " + c.Name() + " gives")
	return tuple(exec.Value{tag}, endpoint)
}

// withExportedFields allocates what the pointer type t points to, with any values in its exported fields. Those named are not nil.
func (c call) withExportedFields(t types.Type, present ...string) record {
	r := c.allocate(t)
	for field := range r.typ.Underlying().(*types.Struct).Fields() {
		if field.Exported() {
			value := c.GuessValue(field.Name()+" after "+c.Name(), field.Type())
			if r.set(field.Name(), value...); slices.Contains(present, field.Name()) {
				c.AssumeOfApprox(c.present(value, field.Type()))
			}
		}
	}
	return r
}

func (c call) prepared(t types.Type) exec.Value {
	var r record
	hasContext, last := stdlib.IsContext(c.Types[0]), len(c.Args)-1
	if stdlib.IsNamed(layout.Elem(t), "net/http", "Request") {
		c.Escape(c.Args[last], c.Types[last])
		r = c.withExportedFields(t, "Header", "URL")
	} else {
		r = c.allocate(t)
		if r.approximate("Path", "Args", "Err"); hasContext {
			c.PanicIf(c.isNil(c.Args[0]))
			r.set("Cancel", KillsProcess(c.Machine)...)
		}
	}
	if hasContext {
		r.set("ctx", c.Args[0]...)
	}
	return r.pointer.Value()
}

// KillsProcess stands for the Cancel function that exec.CommandContext sets.
func KillsProcess(m *exec.Machine) exec.Value {
	return m.OutsideFunction(exec.Pointer{Object: m.Terms.Int(exec.NoObject), Address: m.Terms.Zero})
}
