package library

import (
	"go/types"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// addOS adds files, and what the runtime and its kin do that no Go code can see.
func addOS(t table) {
	file := func(names string, apply rule, written ...int) { t.add("(*os.File)."+names, system(apply), written...) }
	file("Read", func(c call) exec.Value {
		results := c.read(1)
		n, failed := results[0], c.Not(c.isNil(results[1:]))
		c.Ensure(c.And(c.Implies(c.Not(c.text(1).empty()), c.Eq(failed, c.is(n, 0))), c.Implies(c.RanOut(), c.is(n, 0))))
		return c.Shown(results)
	}, 1)
	file("ReadAt", func(c call) exec.Value {
		results := c.readAll(1)
		c.Ensure(c.Implies(c.RanOut(), c.is(results[0], 0)))
		return c.Shown(results)
	}, 1)
	file("Write{,At,String}", func(c call) exec.Value { return c.Shown(c.written(c.text(1))) })
	file("{Close,Sync,Truncate}", func(c call) exec.Value { return c.Shown(anything(c)) })
	t.add("os.{Mkdir,MkdirAll,Remove,RemoveAll,Rename,WriteFile,Getenv,ReadFile}", system(func(c call) exec.Value { return c.Shown(anything(c)) }))
	t.add("os.{Open,Create,OpenFile,Stat,Lstat} (*os.File).Stat", system(func(c call) exec.Value {
		results := anything(c)
		value, err := results[:len(results)-3], results[len(results)-3:]
		present := c.Ne(value[1], c.Zero)
		if types.IsInterface(c.result(0)) {
			present = c.Not(c.isNil(value))
		}
		c.Ensure(c.Eq(present, c.isNil(err)))
		return c.Shown(results)
	}))
	t.add("os.Readlink", system(func(c call) exec.Value {
		results := anything(c)
		c.Ensure(c.Eq(c.positive(results[2]), c.isNil(results[3:])))
		return c.Answer(results)
	}))
	t.add("os.Getwd", onUnix(system(func(c call) exec.Value { return c.someRootedPath() })))
	for name, sentinel := range map[string]string{"IsExist": "ErrExist", "IsNotExist": "ErrNotExist", "IsPermission": "ErrPermission"} {
		t.add("os."+name, func(c call) exec.Value {
			err, surely := c.Args[0], c.same(c.Args[0], c.Sentinel("internal/oserror."+sentinel))
			return exec.Value{c.settle(verdict{surely, c.Or(surely, c.And(c.Not(c.isNil(err)), c.Not(c.plain(err))))}, c.Name(), err)}
		})
	}

	t.add("runtime.{Gosched,GC,KeepAlive,LockOSThread,UnlockOSThread} runtime/debug.{FreeOSMemory,PrintStack,Stack}", abstractly(anything))
	t.add("runtime/pprof.{SetGoroutineLabels,StopCPUProfile} runtime/trace.{Log,IsEnabled}", abstractly(anything))
	t.add("runtime.{NumCPU,NumGoroutine,GOMAXPROCS}", abstractly(inRange(term.Between(1, 1<<31-1))))
}

// system makes the rule of a call of the operating system, which is part of the environment.
func system(apply rule) rule {
	return abstractly(func(c call) exec.Value {
		if c.Picked = c.Goal != exec.Loops; c.Picked {
			c.System.Assume("calls of the operating system return")
		}
		return apply(c)
	})
}

// someRootedPath returns a clean path from the root and no error, or an error.
func (c call) someRootedPath() exec.Value {
	path, err := text{c, c.Result(types.Typ[types.String])}, c.Result(errorType)
	// Only the root is picked as it is. Of any other, only the start is known.
	other := c.someString(c.guess(term.Between(1, exec.MaxLength)))
	c.Know(c.is(other.byte(0), '/'))
	return c.Shown(tuple(c.literal("/").or(path.empty(), other).or(c.isNil(err), c.literal("")).value, err))
}
