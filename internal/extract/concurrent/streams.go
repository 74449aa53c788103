package concurrent

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// This file finds the endpoints behind plain interfaces, such as io.Reader, and inside what a library wraps round them.

// hiding is what the passes have learned of the endpoints that are put in such interfaces.
type hiding struct {
	// hides is set if there are any. hidden holds the addresses of those that are inputs, and hidesOthers is set if there are more from outside.
	hides, hidesOthers bool
	hidden             map[*term.Term]bool
}

// Hides implements [exec.Hooks].
func (b *builder) Hides(s *exec.State, endpoint exec.Value, t types.Type) {
	b.learn(&b.hides)
	switch {
	case !b.isInterface(t) || b.isOwnOrNil(endpoint[1]) || slices.Max(b.Cases(endpoint[0])) <= 0:
	case endpoint[2].Op == term.OpIte || !b.rigid(endpoint[2]):
		b.learn(&b.hidesOthers)
	case !b.hidden[endpoint[2]]:
		b.hidden[endpoint[2]] = true
		b.Learn()
	}
}

func (b *builder) isOwnOrNil(object *term.Term) bool {
	return !slices.ContainsFunc(b.Cases(object), func(id int64) bool { return id != exec.NoObject && !exec.IsPrivate(int(id)) })
}

var endingMethods = []string{"Close", "SetDeadline", "SetReadDeadline", "SetWriteDeadline"}

// Sees implements [exec.Hooks].
func (b *builder) Sees(summary *effects.Summary) bool {
	return b.ContextCalls && summary.Has(effects.HandsContext) || b.usesHidden(summary)
}

// usesHidden reports whether the dynamic calls of summary may be those of an endpoint.
func (b *builder) usesHidden(summary *effects.Summary) bool {
	if b.hasOnlyTestServers() && !b.hidesOthers && len(b.hidden) == 0 {
		return false // they are responses, which come
	}
	return b.hides && (b.Effects.MayCallMethod(summary, "Read", "Write", "Accept") || b.Effects.MayCallMethod(summary, endingMethods...))
}

// holdsEndpoint reports whether the interface v, of a type that is not followed, is known to hold an endpoint, and whether it may.
func (b *builder) holdsEndpoint(v exec.Value) (known, may bool) {
	switch address := v[2]; {
	case b.hidden[address]:
		return true, true
	case b.mayBeOwnEndpoint(v[1]):
		return false, true
	case !b.hides || exec.IsPrivate(int(slices.Min(b.Cases(v[1])))):
		return false, false
	case b.IsOfLibrary(v):
		return false, false
	case b.IsRootArgument(v):
		return false, b.hidesOthers && slices.ContainsFunc(b.Root.Params, func(p *ssa.Parameter) bool { return stdlib.IsSocket(p.Type()) })
	case address.Op != term.OpIte && b.rigid(address) && b.rigid(v[1]):
		return false, b.hidesOthers
	}
	return false, true
}

func (b *builder) mayHoldStream(t types.Type) bool {
	return b.Effects.MayCallMethod(b.Effects.Reach(t), "Read", "Write") && !stdlib.IsContext(t)
}

// describeWrapper is for a library function that has no act, but may be handed an endpoint.
func (b *builder) describeWrapper(c *exec.Call, r *remoteCall, in *remoteOperands) {
	if !b.hides && !slices.ContainsFunc(c.Types, stdlib.IsSocket) || c.Callee.Pkg == nil || b.Program.InMainModule(c.Callee) || stdlib.NeverTransfers(c.Callee) ||
		stdlib.IsPipe(c.Callee) || !slices.ContainsFunc(c.Types, func(t types.Type) bool { return stdlib.IsSocket(t) || b.mayHoldStream(t) }) {
		return
	}
	calls, path := effects.Nothing(), flow.PackagePath(c.Callee)
	if b.Library.Function(c.Callee) != nil || stdlib.IsSealed(path) {
		calls.Add(b.Effects.OfLibraryCall(c.Callee).Handed)
		calls.Add(b.Effects.OfLibraryCall(c.Callee).Ambient)
	} else {
		calls.Add(b.Effects.Of(c.Callee))
	}
	search := streamSearch{builder: b, c: c, call: r, in: in, logs: path == "log" || path == "log/slog"}
	if r.transfer = stdlib.TransferOf(c.Callee); r.transfer == stdlib.UnknownTransfer && !search.logs && b.Effects.MayCallMethod(calls, endingMethods...) {
		b.learn(&b.interrupted)
	}
	for d, name := range []string{reading: "Read", writing: "Write"} {
		if name != "" && b.Effects.MayCallMethod(calls, name) {
			search.method, search.direction = name, direction(d)
			for i, arg := range slices.Backward(c.Args) {
				search.inValue(arg, c.Types[i], 0)
			}
		}
	}
	if len(r.uses) > 0 {
		r.act, r.wraps = stdlib.Reads, true
		in.patient = b.tb.And(in.patient, b.tb.Bool(r.transfer >= stdlib.Relays))
	}
}

// A streamSearch collects the endpoints on which a library function may call one method.
type streamSearch struct {
	*builder
	c         *exec.Call
	call      *remoteCall
	in        *remoteOperands
	method    string
	direction direction
	// logs is set for a logger, whose writer is taken to be no endpoint unless it is seen to be.
	logs bool
}

func (s *streamSearch) found(p exec.Pointer, known bool) {
	if known || !s.logs || s.mayBeOwnEndpoint(p.Object) {
		s.call.uses, s.in.endpoints = append(s.call.uses, use{s.direction, known}), append(s.in.endpoints, p)
	}
}

// lose stands for any endpoints in a value that is not searched.
func (s *streamSearch) lose() {
	if s.call.transfer = stdlib.UnknownTransfer; s.hides {
		s.found(s.nowhere(), false)
	}
}

func (s *streamSearch) inValue(v exec.Value, t types.Type, depth int) {
	const deepest = 8
	if stdlib.IsSocket(t) && !types.IsInterface(t) {
		s.found(exec.AsPointer(v), true)
		return
	}
	if !s.Effects.MayCallMethod(s.Effects.Reach(t), s.method) || slices.Equal(v, s.Zero(t)) || t.String() == "*os.File" {
		return
	}
	switch core := layout.Core(t).(type) {
	case *types.Pointer:
		if fields, ok := layout.Core(core.Elem()).(*types.Struct); ok && depth < deepest {
			s.inStruct(exec.AsPointer(v), core.Elem(), fields, depth)
			return
		}
	case *types.Struct:
		for i := range core.NumFields() {
			from, to := s.Layout(t).Field(i)
			s.inValue(v[from:to], core.Field(i).Type(), depth+1)
		}
		return
	case *types.Interface:
		if s.isInterface(t) && depth < deepest {
			s.inInterface(v, t, depth)
			return
		}
	}
	s.lose()
}

func (s *streamSearch) inStruct(p exec.Pointer, t types.Type, fields *types.Struct, depth int) {
	for i := range fields.NumFields() {
		field := fields.Field(i)
		// What a bufio.Reader has peeked at comes with no wait, and a Scanner that has stopped reads no more.
		if name := t.String() + "." + field.Name(); name == "bufio.Reader.w" || name == "bufio.Scanner.done" {
			held := s.c.Load(s.c.Field(p, t, i), field.Type())
			s.in.patient = s.tb.And(s.in.patient, s.tb.Eq(held[0], s.Zero(field.Type())[0]))
		}
		if s.Effects.MayCallMethod(s.Effects.Reach(field.Type()), s.method) {
			s.inValue(s.c.Load(s.c.Field(p, t, i), field.Type()), field.Type(), depth+1)
		}
	}
}

func (s *streamSearch) inInterface(v exec.Value, t types.Type, depth int) {
	tags := s.Cases(v[0])
	if len(slices.DeleteFunc(slices.Clone(tags), func(tag int64) bool { return tag == 0 })) > 1 {
		s.call.transfer = min(s.call.transfer, stdlib.Buffers)
	}
	for _, tag := range tags {
		if tag >= 0 {
			continue
		}
		held := s.TypeOfTag(tag)
		if !stdlib.IsSocket(held) && !stdlib.AddsNoWait(held) {
			s.call.transfer = stdlib.UnknownTransfer
		} else if held.String() == "*bufio.Writer" || held.String() == "*bufio.ReadWriter" {
			s.call.transfer = min(s.call.transfer, stdlib.Buffers)
		}
		s.inValue(s.c.Unbox(v, held), held, depth+1)
	}
	if slices.Max(tags) > 0 {
		if known, may := s.holdsEndpoint(v); may || stdlib.IsSocket(t) {
			s.found(exec.AsPointer(v[1:]), known || stdlib.IsSocket(t))
		}
	}
}
