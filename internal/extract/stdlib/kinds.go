package stdlib

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
)

// Sealed reports whether the source of callee is not to be read on behalf of caller, because its
// package works by means that the extractor does not model. It is judged by its signature.
func Sealed(callee, caller *ssa.Function) bool {
	path := flow.PackagePath(callee)
	if path == flow.PackagePath(caller) || callee.Synthetic != "" && callee.Origin() == nil && callee.Syntax() == nil && callee.Pkg == nil {
		return false
	}
	return IsSealed(path)
}

// IsSealed reports whether the package with the given path is one of those.
func IsSealed(path string) bool {
	switch root, _, _ := strings.Cut(path, "/"); root {
	case "runtime", "reflect", "syscall", "os", "sync", "fmt", "log", "time", "context", "iter", "unique", "weak", "testing":
		return true
	}
	switch path {
	case "internal/reflectlite", "internal/abi", "internal/poll", "internal/race", "internal/sync", "internal/godebug", "math/rand", "math/rand/v2", "crypto/rand":
		return true
	}
	return strings.HasPrefix(path, "internal/runtime/") || strings.HasPrefix(path, "internal/syscall/")
}

// IsAbstract reports whether the contracts of the package with the given path give its fields a meaning of their own,
// so that none of its source may be followed.
func IsAbstract(path string) bool { return path == "math/big" }

// MakesFiniteSequence reports whether fn, which may be nil, returns an iterator that ends whatever is done meanwhile.
func MakesFiniteSequence(fn *ssa.Function) bool {
	if fn == nil {
		return false
	}
	if origin := fn.Origin(); origin != nil {
		fn = origin
	}
	switch flow.PackagePath(fn) {
	case "slices":
		return slices.Contains([]string{"All", "Values", "Backward", "Chunk"}, fn.Name())
	case "strings", "bytes":
		return slices.Contains([]string{"Lines", "SplitSeq", "SplitAfterSeq", "FieldsSeq"}, fn.Name())
	}
	return false
}

// Synchronising reports whether call, whose callee may be nil for unknown, is an operation
// of the concurrent model: one on a lock, an atomic, a context, a timer, the clock or the network.
func Synchronising(callee *ssa.Function, call *ssa.CallCommon) bool {
	if act := ActOf(callee, call); act >= Closes {
		return true
	}
	if callee != nil && flow.PackagePath(callee) == "testing/synctest" {
		return callee.Name() != "init"
	}
	if isOfTest := callee != nil && flow.PackagePath(callee) == "testing" || IsNamed(call.Value.Type(), "testing", "TB"); isOfTest {
		name := CalleeName(callee, call)
		return name == "Cleanup" || name == "Context" || callee != nil && flow.ReceiverName(callee) == "T" && (name == "Run" || name == "Parallel")
	}
	if callee == nil {
		t := call.Value.Type()
		return IsNamed(t, "context", "Context") || IsNamed(t, "context", "CancelFunc") ||
			IsNamed(t, "context", "CancelCauseFunc") || InvokesLock(call)
	}
	switch flow.PackagePath(callee) {
	case "sync":
		return !strings.Contains(callee.String(), "sync.Pool") && !strings.Contains(callee.String(), "sync.Map")
	case "sync/atomic", "context":
		return callee.Name() != "init"
	case "os/signal":
		return callee.Name() == "NotifyContext"
	case "time":
		switch callee.String() {
		case "time.After", "time.AfterFunc", "time.NewTimer", "time.NewTicker", "time.Tick",
			"(*time.Timer).Stop", "(*time.Timer).Reset", "(*time.Ticker).Stop", "(*time.Ticker).Reset":
			return true
		}
	}
	return false
}

// RunsLater reports whether fn has the function that it is handed run in another goroutine.
func RunsLater(fn *ssa.Function) bool {
	if fn == nil {
		return false
	}
	if origin := fn.Origin(); origin != nil {
		fn = origin
	}
	switch path, name := flow.PackagePath(fn), fn.Name(); path {
	case "sync":
		return name == "Go"
	case "time", "context":
		return name == "AfterFunc"
	case "iter":
		return name == "Pull" || name == "Pull2"
	}
	return false
}

// Acquiring reports whether memory that others can reach may have changed once call returns.
func Acquiring(callee *ssa.Function, call *ssa.CallCommon) bool {
	if callee == nil {
		return InvokesLock(call) && strings.HasSuffix(call.Method.Name(), "Lock")
	}
	if flow.PackagePath(callee) != "sync" {
		return false
	}
	switch callee.Name() {
	case "Lock", "RLock", "TryLock", "TryRLock", "Wait", "Do":
		return true
	}
	return false
}

// An End is a way in which a call ends.
type End uint8

// The ends of calls.
const (
	Returns End = iota
	EndsProgram
	EndsGoroutine
	AlwaysPanics
)

// Ending tells which library functions never return.
func Ending(fn *ssa.Function) End {
	name := fn.Name()
	switch path := flow.PackagePath(fn); {
	case (path == "os" || path == "syscall") && name == "Exit", path == "log" && strings.HasPrefix(name, "Fatal"),
		path == "runtime" && (name == "throw" || name == "fatal"):
		return EndsProgram
	case path == "runtime" && name == "Goexit",
		path == "testing" && (strings.HasPrefix(name, "Fatal") || name == "FailNow" || name == "Skip" || name == "Skipf" || name == "SkipNow"):
		return EndsGoroutine
	case path == "log" && strings.HasPrefix(name, "Panic"):
		return AlwaysPanics
	}
	return Returns
}

// WritesByReflection reports whether fn changes what a reflect.Value refers to, or calls it.
func WritesByReflection(fn *ssa.Function) bool {
	if flow.PackagePath(fn) != "reflect" {
		return false
	}
	name := fn.Name()
	return strings.HasPrefix(name, "Set") || slices.Contains([]string{"Call", "CallSlice", "Clear", "Copy", "Grow", "Append", "AppendSlice"}, name)
}

// IsPrimitive reports whether the library function fn, or the method that it wraps, locks, waits, or ends the wait of another goroutine.
func IsPrimitive(fn *ssa.Function) bool {
	method, ok := fn.Object().(*types.Func)
	if !ok || method.Signature().Recv() == nil {
		return false
	}
	switch name := method.FullName(); flow.PackagePath(fn) {
	case "sync":
		return !strings.Contains(name, "sync.Pool") && !strings.Contains(name, "sync.Map")
	case "io", "net":
		return IsPipe(fn)
	case "time":
		return strings.HasPrefix(name, "(*time.Timer)") || strings.HasPrefix(name, "(*time.Ticker)")
	}
	return false
}

// CalleeName gives the name of the function or method that call makes, or "". callee may be nil for unknown.
func CalleeName(callee *ssa.Function, call *ssa.CallCommon) string {
	switch {
	case call.IsInvoke():
		return call.Method.Name()
	case callee != nil:
		return callee.Name()
	}
	return ""
}

// IsNamed reports whether t is the type name of the package with the given path.
func IsNamed(t types.Type, path, name string) bool {
	named, ok := types.Unalias(t).(*types.Named)
	return ok && named.Obj().Name() == name && named.Obj().Pkg() != nil && named.Obj().Pkg().Path() == path
}
