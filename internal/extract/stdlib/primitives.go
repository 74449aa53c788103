package stdlib

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
)

// IsLocker reports whether values of the interface or type parameter t can be locked and unlocked, as those of sync can.
func IsLocker(t types.Type) bool {
	has := func(name string) bool {
		method, _, _ := types.LookupFieldOrMethod(t, false, nil, name)
		fn, ok := method.(*types.Func)
		return ok && IsLockMethod(fn)
	}
	return has("Lock") && has("Unlock") || has("RLock") && has("RUnlock")
}

// IsLockMethod reports whether method has the name and the signature of one that takes or releases a sync.RWMutex.
func IsLockMethod(method *types.Func) bool {
	name, tries := strings.CutPrefix(method.Name(), "Try")
	if name = strings.TrimPrefix(name, "R"); name != "Lock" && (tries || name != "Unlock") || method.Signature().Params().Len() > 0 {
		return false
	}
	results := method.Signature().Results()
	if tries {
		return results.Len() == 1 && types.Identical(results.At(0).Type(), types.Typ[types.Bool])
	}
	return results.Len() == 0
}

// IsContext reports whether the interface t is a context, or embeds one.
func IsContext(t types.Type) bool {
	done, _, _ := types.LookupFieldOrMethod(t, false, nil, "Done")
	return done != nil && done.Pkg() != nil && done.Pkg().Path() == "context"
}

// InvokesLock reports whether call takes or releases a lock behind an interface.
func InvokesLock(call *ssa.CallCommon) bool {
	return call.IsInvoke() && IsLockMethod(call.Method) && IsLocker(call.Value.Type())
}

// IsPipe reports whether fn, which may be nil, is part of io.Pipe or net.Pipe, which are made of channels and locks.
func IsPipe(fn *ssa.Function) bool {
	if fn == nil || flow.PackagePath(fn) != "io" && flow.PackagePath(fn) != "net" {
		return false
	}
	name := strings.TrimLeft(flow.Outermost(fn).String(), "(*")
	return slices.ContainsFunc([]string{"io.Pipe", "io.pipe", "io.onceError", "net.Pipe", "net.pipe", "net.makePipeDeadline", "net.isClosedChan"},
		func(prefix string) bool { return strings.HasPrefix(name, prefix) })
}

// IsEmptyContext reports whether fn, which may be nil, gives a context that never ends.
func IsEmptyContext(fn *ssa.Function) bool {
	return fn != nil && flow.PackagePath(fn) == "context" && (fn.Name() == "Background" || fn.Name() == "TODO")
}

// IsPoolGet reports whether fn, which may be nil, is the method Get of sync.Pool.
func IsPoolGet(fn *ssa.Function) bool {
	return fn != nil && fn.Name() == "Get" && flow.PackagePath(fn) == "sync" && flow.ReceiverName(fn) == "Pool"
}
