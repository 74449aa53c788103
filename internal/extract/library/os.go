package library

import (
	"go/types"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// addOS adds files, and what the runtime and its kin do that no Go code can see.
func addOS(t table) {
	file := func(names string, apply rule, written ...int) {
		t.add("(*os.File)."+names, system(onFile(apply)), written...)
	}
	file("Read", func(c call) exec.Value {
		c.fill(1)
		n, room := c.upTo(c.text(1).len()), c.Not(c.text(1).empty())
		c.Ensure(c.Implies(c.RanOut(), c.is(n, 0)))
		end := c.choose(room, c.eof(), c.nilError())
		return tuple(exec.Value{n}, c.choose(c.positive(n), c.nilError(), c.choose(c.ResultBool(), end, c.deviceError())))
	}, 1)
	file("ReadAt", func(c call) exec.Value {
		c.fill(1)
		results := c.transfer(c.text(1), c.choose(c.And(c.Not(c.text(1).empty()), c.ResultBool()), c.eof(), c.deviceError()))
		c.Ensure(c.Implies(c.RanOut(), c.is(results[0], 0)))
		return results
	}, 1)
	file("Write{,At,String}", func(c call) exec.Value { return c.transfer(c.text(1), c.deviceError()) })
	file("{Close,Sync,Truncate}", func(c call) exec.Value { return c.mayFail(c.deviceError()) })
	file("Stat", func(c call) exec.Value {
		return c.presentUnless(c.mayFail(c.deviceError()))
	})
	t.add("os.{Mkdir,MkdirAll,Remove,RemoveAll,Rename,WriteFile}", system(func(c call) exec.Value { return c.Shown(c.pathError()) }))
	t.add("os.{Open,Create,OpenFile,Stat,Lstat}", system(func(c call) exec.Value { return c.Shown(c.presentUnless(c.pathError())) }))
	t.add("os.ReadFile", system(func(c call) exec.Value {
		data, err := c.MakeSlice("result", byteType, c.ResultInt(lengths), c.GuessInt("spare capacity", lengths)), c.pathError()
		c.ClobberElements(c.FirstElement(data), c.Add(data.Len, data.Spare), byteType, c.True, c.Info())
		missing := c.And(c.Not(c.isNil(err)), c.is(data.Len, 0), c.GuessBool("whether a file was opened"))
		return c.Shown(tuple(c.nilIf(missing, data), err))
	}))
	t.add("os.Getenv", system(getenv))
	t.add("os.Readlink", system(func(c call) exec.Value {
		target, err := text{c, c.Result(c.result(0))}, c.pathError()
		c.Ensure(c.Not(target.empty()))
		return c.Answer(target.or(c.isNil(err), target.none()).value, err)
	}))
	t.add("os.Getwd", onUnix(system(func(c call) exec.Value { return c.someRootedPath() })))
	for name, sentinel := range map[string]string{"IsExist": "ErrExist", "IsNotExist": "ErrNotExist", "IsPermission": "ErrPermission"} {
		t.add("os."+name, func(c call) exec.Value {
			err, target := c.Args[0], c.Sentinel("internal/oserror."+sentinel)
			surely := c.same(err, target)
			known, matches := c.causeOf(err, target)
			return exec.Value{c.Ite(known, matches, c.settle(verdict{surely, c.Or(surely, c.And(c.Not(c.isNil(err)), c.Not(c.plain(err))))}, c.Name(), err))}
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

// transfer returns the results of reading or writing all of s, which is cut short only by failure.
func (c call) transfer(s text, failure exec.Value) exec.Value {
	n := c.upTo(s.len())
	return tuple(exec.Value{n}, c.choose(c.And(c.Eq(n, s.len()), c.ResultBool()), c.nilError(), failure))
}

// onFile makes the rule of a method that turns a nil file away.
func onFile(apply rule) rule {
	return func(c call) exec.Value {
		results := apply(c)
		zero, invalid := c.State.Zero(c.Results()), c.Sentinel("internal/oserror.ErrInvalid")
		return c.Shown(c.choose(c.is(c.Args[0][1], 0), tuple(zero[:len(zero)-len(invalid)], invalid), results))
	}
}

// presentUnless returns a pointer or an interface that is nil just if err is not, and err.
func (c call) presentUnless(err exec.Value) exec.Value {
	value := c.Result(c.result(0))
	if types.IsInterface(c.result(0)) {
		c.Ensure(c.Not(c.isNil(value)))
	} else {
		c.Ensure(c.Ne(value[1], c.Zero))
	}
	return tuple(c.choose(c.isNil(err), value, c.State.Zero(c.result(0))), err)
}

// getenv lets a counterexample pick only an environment that stays empty: a variable does not change by itself.
func getenv(c call) exec.Value {
	value := c.someString(c.guess(lengths))
	if !c.Picked || c.Program.ModuleHas(c.Root, "sets the environment", func(instr ssa.Instruction) bool {
		call, ok := instr.(*ssa.Call)
		return ok && strings.HasSuffix(calleeOf(call), ".Setenv")
	}) {
		return value.value
	}
	const name = "the environment is empty"
	return c.Shown(value.none().or(c.Variable(name, name, exec.Rigid, exec.Shape{Sort: term.Bool}), value).value)
}

// someRootedPath returns a clean path from the root and no error, or an error.
func (c call) someRootedPath() exec.Value {
	path, err := text{c, c.Result(types.Typ[types.String])}, c.mayFail(c.deviceError())
	// Only the root is picked as it is. Of any other, only the start is known.
	other := c.someString(c.guess(term.Between(1, exec.MaxLength)))
	c.AssumeOfApprox(c.is(other.byte(0), '/'))
	return c.Shown(tuple(c.literal("/").or(path.empty(), other).or(c.isNil(err), c.literal("")).value, err))
}
