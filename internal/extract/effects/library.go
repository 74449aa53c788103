package effects

import (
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
	switch root, _, _ := strings.Cut(path, "/"); root {
	case "runtime", "reflect", "syscall", "os", "sync", "fmt", "log", "time", "context", "unique", "weak", "testing":
		return true
	}
	switch path {
	case "internal/reflectlite", "internal/abi", "internal/poll", "internal/race", "internal/sync", "internal/godebug", "math/rand", "math/rand/v2", "crypto/rand":
		return true
	}
	return strings.HasPrefix(path, "internal/runtime/") || strings.HasPrefix(path, "internal/syscall/")
}

// IsSystemCall reports whether fn, which may be nil, is of a package that calls the operating system for others.
func IsSystemCall(fn *ssa.Function) bool {
	if fn == nil {
		return false
	}
	path := flow.PackagePath(fn)
	return path == "syscall" || strings.HasPrefix(path, "internal/syscall/") || strings.Contains(path, "golang.org/x/sys/")
}

// Synchronising reports whether call, whose callee may be nil for unknown, is an operation
// of the concurrent model: one on a lock, an atomic, a context, a timer or the clock.
func Synchronising(callee *ssa.Function, call *ssa.CallCommon) bool {
	if callee == nil {
		t := call.Value.Type()
		return IsNamed(t, "context", "Context") || IsNamed(t, "context", "CancelFunc") ||
			IsNamed(t, "context", "CancelCauseFunc") || IsNamed(t, "sync", "Locker")
	}
	switch flow.PackagePath(callee) {
	case "sync":
		return !strings.Contains(callee.String(), "sync.Pool") && !strings.Contains(callee.String(), "sync.Map")
	case "sync/atomic", "context":
		return callee.Name() != "init"
	case "time":
		switch callee.String() {
		case "time.After", "time.AfterFunc", "time.NewTimer", "time.NewTicker", "time.Tick",
			"(*time.Timer).Stop", "(*time.Timer).Reset", "(*time.Ticker).Stop", "(*time.Ticker).Reset":
			return true
		}
	}
	return false
}

// Acquiring reports whether memory that others can reach may have changed once call returns.
func Acquiring(callee *ssa.Function, call *ssa.CallCommon) bool {
	if callee == nil {
		return call.IsInvoke() && IsNamed(call.Value.Type(), "sync", "Locker") && call.Method.Name() == "Lock"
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
