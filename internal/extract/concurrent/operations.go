package concurrent

import (
	"cmp"
	"fmt"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
)

// An operation is something before which a goroutine stops, so that the model can carry it out.
type operation struct {
	*primitive
	id     int
	key    string // the detail of its pauses
	leaves []layout.Leaf
	pos    token.Pos // if the stack does not tell

	site   ssa.Instruction
	callee *ssa.Function
	types  []types.Type // of the arguments of a call

	cases    []commCase
	blocking bool

	events []string
	ends   exec.StopKind
}

// A primitive is a kind of operation.
type primitive struct {
	// plan offers the moves that a goroutine has.
	plan func(*turn)
	// waits says that it can wait for its first operand.
	waits bool
	// locks says that what it waits for is a mutex.
	locks bool
	// hears says that what others wrote before their own operation on the same sync object can be read after it.
	hears bool
	// tracks is the number of leading arguments that the model keeps track of. The others escape.
	tracks int
}

// primitives holds the library functions that the model carries out, by their full names.
var primitives = map[string]*primitive{}

// intern returns the operation with the given description, and calls describe if it is new.
func (b *builder) intern(key operationKey, p *primitive, describe func(*operation)) *operation {
	op := b.operationOf[key]
	if op == nil {
		op = &operation{primitive: p, id: len(b.operations), key: strconv.Itoa(len(b.operations)), site: key.site, callee: key.callee}
		b.operationOf[key], b.operations = op, append(b.operations, op)
		if describe != nil {
			describe(op)
		}
	}
	return op
}

type operationKey struct {
	site   ssa.Instruction
	callee *ssa.Function
	name   string
}

// pause stops s before op. The operands travel in Frozen, so that they are merged with the state.
func pause(s *exec.State, op *operation, operands exec.Value) {
	s.Frozen = slices.Concat(operands, s.Frozen)
	s.Pause(op.key)
}

// Instruction implements [exec.Hooks].
func (b *builder) Instruction(s *exec.State, instr ssa.Instruction) {
	key := operationKey{site: instr}
	switch instr := instr.(type) {
	case *ssa.Go:
		if target := instr.Call.Value; instr.Call.IsInvoke() && b.isInterface(target.Type()) {
			// The method is looked up before the goroutine starts.
			s.Check(b.tb.Ne(s.Value(target)[0], b.tb.Zero))
		}
		for range loopsAround(s.Stack) {
			b.startsAgain[instr] = true
		}
		pause(s, b.intern(key, starting, nil), nil)
	case *ssa.MakeChan:
		size := s.Value(instr.Size)
		if s.Check(b.tb.Ge(size[0], b.tb.Zero)); !b.Layout(layout.Elem(instr.Type())).Empty() {
			s.Check(s.Allocatable(size[0]))
		}
		pause(s, b.intern(key, making, func(op *operation) { op.leaves = b.Layout(instr.Size.Type()).Leaves }), size)
	default:
		op := b.intern(key, communicating, b.describeCases)
		var operands exec.Value
		for _, c := range op.cases {
			if len(b.Layout(c.channel.Type()).Leaves) != 2 {
				s.GiveUp("a channel of a generic type is not modelled")
				return
			}
			if operands = append(operands, s.Value(c.channel)...); c.value != nil {
				operands = append(operands, s.Value(c.value)...)
			}
		}
		pause(s, op, operands)
	}
}

// Call implements [exec.Hooks].
func (b *builder) Call(c *exec.Call) bool {
	if isRemote, taken := b.callRemote(c); isRemote {
		return taken
	}
	name, p := b.primitiveOf(c)
	if b.Blocks(c.Site) && c.Key() != b.unblocked && (p == nil || !p.waits) {
		pause(c.State, b.intern(operationKey{site: c.Site, name: "blocks"}, blocked, nil), nil)
		return true
	}
	if p == nil && (b.failsTest(c) || b.awaitsContext(c) || b.seesSleep(c, name) || b.forksInGroup(c) || b.overlook(c)) {
		return true
	}
	if p == nil && c.Callee == nil {
		builtin, ok := c.Common.Value.(*ssa.Builtin)
		if !ok {
			b.noteGiven(c)
		}
		if len(c.Target) == 3 && slices.Max(b.Cases(c.Target[1])) > exec.EntryObject {
			b.noteLent(c)
		}
		return ok && builtin.Name() == "recover" && passesFaultOn(c)
	}
	if p == nil {
		return b.callLibrary(c, name)
	}
	c.ForkOwnTargets()
	for i := p.tracks; i < len(c.Args); i++ {
		c.Escape(c.Args[i], c.Types[i])
	}
	operands, leaves := c.Operands()
	pause(c.State, b.intern(operationKey{c.Site, c.Callee, name}, p, func(op *operation) { op.leaves, op.types = leaves, c.Types }), operands)
	return true
}

// passesFaultOn takes a call of recover by package sync while a run-time error unwinds.
// That package recovers only to panic again, and the error must stay one of the runtime's.
func passesFaultOn(c *exec.Call) bool {
	n := len(c.Stack)
	if flow.PackagePath(c.Site.Parent()) != "sync" || n < 2 || c.Stack[n-2].Panic != exec.RuntimeError {
		return false
	}
	c.Fault()
	return true
}

// primitiveOf names the callee of c, and returns its primitive if it has one.
func (b *builder) primitiveOf(c *exec.Call) (string, *primitive) {
	if builtin, ok := c.Common.Value.(*ssa.Builtin); ok {
		if len(c.Types) == 1 && isChannel(c.Types[0]) {
			return builtin.Name(), primitives[builtin.Name()]
		}
		return "", nil
	}
	if c.Callee != nil {
		name := b.fullName(c.Callee)
		if flow.PackagePath(c.Callee) == "sync/atomic" && name != "" && atomicVerb(c.Callee) != "" {
			if isOnce(c.Site.Parent()) {
				return name, underOnce
			}
			return name, atomically
		}
		return name, primitives[name]
	}
	if len(c.Target) != 3 {
		if b.operatesLock(c) {
			c.GiveUp("a lock of a generic type is not modelled")
		}
		return "", nil
	}
	handle := slices.ContainsFunc(b.Cases(c.Target[1]), func(id int64) bool { return b.handles[b.siteOf(int(id))] })
	switch t := c.Common.Value.Type(); {
	case !c.Common.IsInvoke() && (handle || stdlib.IsNamed(t, "context", "CancelFunc") || stdlib.IsNamed(t, "context", "CancelCauseFunc")):
		return "handle", callingHandle
	case !c.Common.IsInvoke():
		return "", nil
	}
	method := c.Common.Method
	name := method.FullName()
	if handle || stdlib.IsContext(c.Common.Value.Type()) {
		name = "(context.Context)." + method.Name()
	} else if primitives[name] == nil {
		name = cmp.Or(b.standsFor(c), name)
	}
	return name, primitives[name]
}

// standsFor names the method of a context or a lock that c, a call through another interface, is known to be. It gives "" if none.
func (b *builder) standsFor(c *exec.Call) string {
	method, results := c.Common.Method, c.Results()
	switch name := method.Name(); {
	case len(c.Args) > 0:
	case name == "Done" && results.Len() == 1 && isChannel(results.At(0).Type()), name == "Err" && results.Len() == 1 && b.isInterface(results.At(0).Type()):
		address := c.Target[2]
		if b.contexts[address] || c.Target[1] == b.tb.Int(exec.NoObject) && c.Target[0].IsConst() {
			return "(context.Context)." + name
		}
		b.contexts[address] = false
	case b.operatesLock(c):
		return "(*sync.RWMutex)." + name
	}
	return ""
}

// operatesLock reports whether c is a call of a lock through an interface. Half of a lock's methods are enough if the claim speaks of locks.
func (b *builder) operatesLock(c *exec.Call) bool {
	return stdlib.InvokesLock(c.Common) || b.namesLocks && c.Common.IsInvoke() && stdlib.IsLockMethod(c.Common.Method)
}

// fullName names a declared function without its type arguments. Wrappers have no name.
func (b *builder) fullName(fn *ssa.Function) string {
	name, ok := b.names[fn]
	if !ok {
		object, declared := fn.Object().(*types.Func)
		if declared && (fn.Origin() != nil || !strings.Contains(fn.Synthetic, "wrapper") && !strings.Contains(fn.Synthetic, "thunk")) {
			name = object.Origin().FullName()
		}
		b.names[fn] = name
	}
	return name
}

// callLibrary takes the calls of the synchronising libraries that are no primitives.
func (b *builder) callLibrary(c *exec.Call, name string) bool {
	if known := shortcuts[name]; known != nil {
		known(b, c)
		return true
	}
	path := flow.PackagePath(c.Callee)
	switch {
	case b.callClock(c, name), b.followsPipe(c, name), b.followsList(c), b.callPool(c, name), b.setsFinalizer(c, name):
	case slices.Contains(reflectedOperations, name):
		c.GiveUp("%s is not modelled", c.Name())
	case name == "" && c.Callee.Parent() == nil:
		return false
	case builtOnPrimitives(c.Callee, path) && b.Flows.Of(c.Callee) != nil && len(c.Stack) < deepestStack:
		c.Enter()
	case stdlib.Synchronising(c.Callee, c.Common) && stdlib.ActOf(c.Callee, c.Common) == stdlib.NoAct && path != flow.PackagePath(b.Root):
		c.GiveUp("%s is not modelled", c.Name())
	default:
		b.lend(c)
		return b.passesThirdParty(c, path)
	}
	return true
}

// passesThirdParty takes a call of a module that is neither the main one nor the standard library, in the model Aloof.
func (b *builder) passesThirdParty(c *exec.Call, path string) bool {
	if domain, _, _ := strings.Cut(path, "/"); !strings.Contains(domain, ".") || b.Program.InMainModule(c.Callee) {
		return false
	}
	b.System.Leads.ThirdParty = true
	return b.Model == Aloof && c.PassLibrary()
}

const deepestStack = 48

var reflectedOperations = []string{
	"reflect.Select", "(reflect.Value).Send", "(reflect.Value).TrySend", "(reflect.Value).Recv", "(reflect.Value).TryRecv", "(reflect.Value).Close",
	"(reflect.Value).Call", "(reflect.Value).CallSlice",
}

// builtOnPrimitives reports whether the source of the library function fn uses nothing but what the model knows.
func builtOnPrimitives(fn *ssa.Function, path string) bool {
	if path != "sync" {
		return stdlib.IsPipe(fn) || strings.HasPrefix(path, "golang.org/x/sync/")
	}
	name := flow.Outermost(fn).String()
	return slices.ContainsFunc([]string{"sync.Once", "sync.Cond)", "sync.NewCond", "WaitGroup).Go", "RLocker", "sync.rlocker"},
		func(part string) bool { return strings.Contains(name, part) })
}

// shortcuts holds the library functions that touch nothing that goroutines share.
var shortcuts = map[string]func(*builder, *exec.Call){
	"runtime.Gosched": func(_ *builder, c *exec.Call) { c.Return() },
	// The connection below a tls.Conn must stay in sight.
	"crypto/tls.Client": func(_ *builder, c *exec.Call) { c.Enter() },
	"crypto/tls.Server": func(_ *builder, c *exec.Call) { c.Enter() },
}

// The operations that no instruction stands for.
var (
	computing = &primitive{}
	looping   = &primitive{}
	firing    = &primitive{}
	ceasing   = &primitive{}
	gone      = &primitive{}
	blocked   = &primitive{waits: true}
)

func init() {
	computing.plan = func(t *turn) { t.only(t.runOn) }
	looping.plan = computing.plan
	firing.plan = func(t *turn) {
		t.only(func(w *world) {
			w.say(t.who, "event "+strings.Join(t.op.events, ", "))
			w.events = append(w.events, t.op.events)
			w.resume(t.who, w.yield)
		})
	}
	ceasing.plan = func(t *turn) {
		t.only(func(w *world) { w.stepBack(t.who); w.cease(t.who, t.op.ends) })
	}
	gone.plan = func(*turn) {}
	blocked.plan = func(t *turn) {
		if r := t.remoteCalls[t.op]; r != nil {
			t.planRemote(r)
			return
		}
		t.touchOutside()
		if t.offer(move{apply: t.makeCall}); len(t.args) > 0 {
			t.planContextEnd()
		}
	}
}

// makeCall lets the goroutine make the call before which it was stopped.
func (t *turn) makeCall(w *world) { w.resume(t.who, func(s *exec.State) { w.unblocked = s.Key() }) }

func (t *turn) runOn(w *world) { w.resume(t.who, func(*exec.State) {}) }

// pseudo returns the operation of a goroutine that stopped for another reason than a pause.
func (b *builder) pseudo(stop *exec.Stop) *operation {
	switch stop.Kind {
	case exec.AtLoop, exec.AtEntry:
		return b.intern(operationKey{name: fmt.Sprint("loop ", stop.Pos)}, looping, func(op *operation) { op.pos = stop.Pos })
	case exec.AtChange:
		return b.running
	case exec.AtEvent:
		return b.intern(operationKey{name: fmt.Sprint(stop.Pos, stop.Events)}, firing, func(op *operation) { op.pos, op.events = stop.Pos, stop.Events })
	}
	return b.ceasing(stop.Kind)
}

func (b *builder) ceasing(kind exec.StopKind) *operation {
	return b.intern(operationKey{name: fmt.Sprint("end ", kind)}, ceasing, func(op *operation) { op.ends = kind })
}

func isChannel(t types.Type) bool {
	_, ok := layout.Core(t).(*types.Chan)
	return ok
}
