package reach

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
)

// steadyPackages hold functions whose results and effects follow from their arguments, from
// what those reach, and from what they call back. Any cache that they keep does not show.
var steadyPackages = set(`bufio bytes cmp errors fmt html io path reflect regexp regexp/syntax slices sort strconv strings time
	container/heap container/list container/ring math math/big math/bits math/cmplx unicode unicode/utf8 unicode/utf16
	encoding/ascii85 encoding/asn1 encoding/base32 encoding/base64 encoding/binary encoding/csv encoding/hex encoding/json encoding/pem encoding/xml
	compress/bzip2 compress/flate compress/gzip compress/lzw compress/zlib hash/adler32 hash/crc32 hash/crc64 hash/fnv
	crypto/md5 crypto/sha1 crypto/sha256 crypto/sha512 net/netip net/url text/scanner image image/color`)

// unsteady lists the exceptions, and for io and time whole types.
var unsteady = set(`io.Pipe io.PipeReader io.PipeWriter fmt.Print fmt.Printf fmt.Println fmt.Scan fmt.Scanf fmt.Scanln
	time.Now time.Since time.Until time.Sleep time.After time.AfterFunc time.Tick time.NewTimer time.NewTicker time.Timer time.Ticker
	reflect.MapIter reflect.Select reflect.NewAt reflect.SliceAt reflect.Value.MapKeys reflect.Value.MapRange reflect.Value.Seq reflect.Value.Seq2
	reflect.Value.Pointer reflect.Value.UnsafeAddr reflect.Value.UnsafePointer reflect.Value.Call reflect.Value.CallSlice
	reflect.Value.Send reflect.Value.TrySend reflect.Value.Recv reflect.Value.TryRecv reflect.Value.Close`)

// alarms can start or wake a goroutine at any later time.
var alarms = set(`time.After time.AfterFunc time.Tick time.NewTimer time.NewTicker runtime.SetFinalizer runtime.AddCleanup`)

func isSteady(fn *ssa.Function) bool {
	fn = declared(fn)
	path := pathOf(fn)
	return steadyPackages[path] && !unsteady[nameOf(fn)] && !unsteady[path+"."+flow.ReceiverName(fn)]
}

// Marks says which of the instrumented code ran in some rounds.
type Marks interface {
	// Func reports whether fn is instrumented, and if so whether any of it ran.
	Func(fn *ssa.Function) (instrumented, ran bool)
	// At reports whether the code at pos may have run.
	At(pos token.Pos) bool
	// Registered reports whether a child can find a package's variables.
	Registered(path string) bool
}

// Rounds is what is known of the code that ran between two visits to a state.
type Rounds struct {
	// Globals holds the package variables that it can use, as path.name.
	Globals []string
	// Doubt says why it may do something else from the same state, as in "it ranges over a map", or is "".
	Doubt string
	// Outside says that something other than the run may end it: the clock, chance, another goroutine.
	Outside bool
}

// Rounds judges the code that ran, and all that it may have called which has no marks.
func (w *World) Rounds(marks Marks) Rounds {
	j := &judgement{World: w, marks: marks, seen: map[visit]bool{}}
	for _, n := range w.nodes {
		if n.Func == nil {
			continue
		}
		if _, ran := marks.Func(n.Func); ran {
			j.body(n, func(pos token.Pos) bool { return !pos.IsValid() || marks.At(pos) })
		}
	}
	slices.Sort(j.result.Globals)
	j.result.Globals = slices.Compact(j.result.Globals)
	return j.result
}

type judgement struct {
	*World
	marks  Marks
	seen   map[visit]bool
	result Rounds
}

// A visit is a node with whether steady library code calls it.
type visit struct {
	*Node
	trusted bool
}

func (j *judgement) doubt(why string, outside bool) {
	if j.result.Doubt == "" || outside && !j.result.Outside {
		j.result.Doubt = why
	}
	j.result.Outside = j.result.Outside || outside
}

func (j *judgement) body(n *Node, ran func(token.Pos) bool) {
	for _, u := range j.usesOf(n) {
		if u.call != nil && ran(u.pos) {
			j.call(u.call, false)
		}
	}
	for _, b := range n.Func.Blocks {
		for _, instr := range b.Instrs {
			// A load has no position of its own, so the variables of the whole function count.
			for _, operand := range instr.Operands(nil) {
				if v, ok := (*operand).(*ssa.Global); ok {
					j.global(v, instr, ran)
				}
			}
			if why, outside := hazard(instr); why != "" && ran(instr.Pos()) {
				j.doubt(why, outside)
			}
		}
	}
}

// hazard says how an instruction can do two things from one state, or read more than its types show.
func hazard(instr ssa.Instruction) (why string, outside bool) {
	const channel, pointer = "it uses a channel", "it uses unsafe pointers"
	switch instr := instr.(type) {
	case *ssa.Go:
		return "it starts a goroutine", true
	case *ssa.Select, *ssa.Send:
		return channel, true
	case *ssa.UnOp:
		if instr.Op == token.ARROW {
			return channel, true
		}
	case *ssa.Range:
		if _, text := instr.X.Type().Underlying().(*types.Basic); !text {
			return "it ranges over a map, whose order varies", false
		}
	case *ssa.Convert:
		if isUnsafe(instr.Type()) || isUnsafe(instr.X.Type()) {
			return pointer, false
		}
	case ssa.CallInstruction:
		if builtin, ok := instr.Common().Value.(*ssa.Builtin); ok {
			switch builtin.Name() {
			case "close":
				return channel, true
			case "Add", "Slice", "SliceData", "String", "StringData":
				return pointer, false
			}
		}
	}
	return "", false
}

func isUnsafe(t types.Type) bool { return t.Underlying() == types.Typ[types.UnsafePointer] }

func (j *judgement) global(v *ssa.Global, instr ssa.Instruction, ran func(token.Pos) bool) {
	path, elem := v.Pkg.Pkg.Path(), v.Type().(*types.Pointer).Elem()
	load, isLoad := instr.(*ssa.UnOp)
	isLoad = isLoad && load.Op == token.MUL
	_, scalar := elem.Underlying().(*types.Basic)
	switch {
	case j.marks.Registered(path):
		j.result.Globals = append(j.result.Globals, path+"."+v.Name())
	case isLoad && (scalar || types.Identical(elem, types.Universe.Lookup("error").Type())):
		// Any store in these rounds is a doubt of its own.
	case isLoad && j.Standard(path) && steadyPackages[path]:
	case matters(instr, ran):
		j.doubt("it uses "+v.Pkg.Pkg.Name()+"."+v.Name()+", which cannot be watched", false)
	}
}

// matters reports whether an instruction may have run to some effect. One with no position goes by what uses its value.
func matters(instr ssa.Instruction, ran func(token.Pos) bool) bool {
	value, ok := instr.(ssa.Value)
	if _, isPhi := instr.(*ssa.Phi); !ok || isPhi || instr.Pos().IsValid() {
		return ran(instr.Pos())
	}
	_, isCall := instr.(*ssa.Call)
	return isCall || slices.ContainsFunc(*value.Referrers(), func(user ssa.Instruction) bool { return matters(user, ran) })
}

func (j *judgement) call(n *Node, trusted bool) {
	if j.seen[visit{n, trusted}] {
		return
	}
	j.seen[visit{n, trusted}] = true
	if n.Func == nil {
		j.dispatch(n, trusted)
		return
	}
	switch instrumented, _ := j.marks.Func(n.Func); {
	case instrumented:
	case !j.standard(n) && pathOf(n.Func) != "" && (len(n.Func.Blocks) == 0 || j.isOpaque(n.Func) || opaquePackages.MatchString(pathOf(n.Func))):
		j.doubt("it calls "+nameOf(n.Func)+", which is not followed", true)
	case pathOf(n.Func) == "": // a wrapper
		for _, callee := range j.callees[n] {
			j.call(callee, trusted)
		}
	case !j.standard(n):
		j.body(n, func(token.Pos) bool { return true })
	case trusted || isSteady(n.Func):
		for _, callee := range j.callees[n] {
			j.call(callee, true)
		}
	default:
		j.doubt("it calls "+nameOf(n.Func)+", which may do something else next time", !isInward(pathOf(n.Func)))
	}
}

// isInward reports whether a package varies only by the order of maps or the addresses of objects.
func isInward(path string) bool { return path == "maps" || path == "reflect" }

// dispatch follows a dynamic call. Steady code is trusted with its own closures and helper types, but not with the user's.
func (j *judgement) dispatch(hub *Node, trusted bool) {
	for _, v := range j.foreign {
		t := v.Type().(*types.Pointer).Elem()
		if iface, ok := hub.typ.(*types.Interface); ok && hub.method.Name() != "Error" && types.IsInterface(t) && types.Implements(t, iface) || hub.typ != nil && types.Identical(t.Underlying(), hub.typ) && hub.method == nil {
			j.doubt("it may call "+v.Pkg.Pkg.Name()+"."+v.Name(), true)
		}
	}
	for _, callee := range j.callees[hub] {
		harmless := false
		switch {
		case callee.Func == nil:
		case hub.method == nil:
			harmless = trusted && !j.taken[callee]
		default:
			name := hub.method.Name()
			harmless = name == "Error" || name == "String" || name == "Unwrap" || trusted && strings.Contains(pathOf(callee.Func), "internal/")
		}
		j.call(callee, harmless)
	}
}

// Alarm returns the name of something that the roots may call which can wake a goroutine later, or "".
func (w *World) Alarm(roots []*Node) string {
	seen := map[*Node]bool{}
	for queue := slices.Clone(roots); len(queue) > 0; queue = queue[1:] {
		if fn := queue[0].Func; fn != nil && w.standard(queue[0]) && alarms[nameOf(fn)] {
			return nameOf(fn)
		}
		for _, callee := range w.callees[queue[0]] {
			if !seen[callee] {
				seen[callee], queue = true, append(queue, callee)
			}
		}
	}
	return ""
}
