package library

import (
	"go/constant"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// addPaths adds path, and path/filepath where the separator is a slash.
func addPaths(t table) {
	both := func(name string, apply rule) {
		t.add("path."+name, apply)
		t.add("path/filepath."+name, onUnix(apply))
	}
	both("Dir", dir)
	both("Clean", func(c call) exec.Value { return c.text(0).cleaned().value })
	both("IsAbs", func(c call) exec.Value { return exec.Value{c.text(0).rooted()} })
	both("Split", func(c call) exec.Value {
		p := c.text(0)
		cut := c.AddInt(p.lastSlash(), 1)
		return tuple(p.upTo(cut).value, p.from(cut).value)
	})
	both("Base", func(c call) exec.Value {
		p := c.text(0)
		trimmed := p.trimRight(c.cutset(c.literal("/")))
		return c.literal(".").or(p.empty(), c.literal("/").or(trimmed.empty(), trimmed.from(c.AddInt(trimmed.lastSlash(), 1)))).value
	})
	both("Ext", func(c call) exec.Value {
		p := c.text(0)
		i := p.lastIndexOf(c.cutset(c.literal("./")))
		return p.from(c.Pick(c.And(c.Not(c.negative(i)), c.is(p.at(i), '.')), i, p.len())).value
	})
	both("Join", joinPaths)
	t.add("path/filepath.{To,From}Slash", onUnix(func(c call) exec.Value { return c.Args[0] }))
	t.add("path/filepath.VolumeName", onUnix(func(c call) exec.Value { return c.literal("").value }))
	t.add("path/filepath.Abs", onUnix(system(func(c call) exec.Value {
		return c.split(c.text(0).rooted(), func(c call) exec.Value { return tuple(c.text(0).cleaned().value, c.nilError()) }, func(c call) exec.Value {
			path := c.someString(c.guess(term.Between(1, exec.MaxLength)))
			c.AssumeOfApprox(path.rooted())
			err := c.mayFail(c.deviceError())
			return tuple(path.or(c.isNil(err), path.none()).value, err)
		})
	})))
}

// onUnix applies a rule if paths are written with slashes on the platform that is checked.
func onUnix(apply rule) rule {
	return func(c call) exec.Value {
		if os := c.Program.SSA.ImportedPackage("os"); os != nil && os.Const("PathSeparator") != nil {
			if separator, _ := constant.Int64Val(os.Const("PathSeparator").Value.Value); separator == '/' {
				return apply(c)
			}
		}
		return c.Decline()
	}
}

func (t text) rooted() *term.Term { return t.c.And(t.c.Not(t.empty()), t.c.is(t.byte(0), '/')) }

func (t text) lastSlash() *term.Term {
	slash := t.c.num('/')
	return t.c.last("the last index of a byte", t.len(), t.isByte(slash), t.key(), exec.Value{slash})
}

// somePath returns a path that is not empty, is rooted just if t is, and depends on t alone.
func (t text) somePath(what string) text {
	c := t.c
	path := text{c, exec.Value{c.someString(c.One).value[0], c.recall("where "+what+" is", term.AtLeast(0), t.key()),
		c.recall("the length of "+what, term.Between(1, exec.MaxLength), t.key())}}
	c.AssumeOfApprox(c.Eq(c.is(path.byte(0), '/'), t.rooted()))
	return path
}

// cleaned returns path.Clean(t). A path that is no shorter is the same.
func (t text) cleaned() text {
	c, path := t.c, t.somePath("a clean path")
	c.AssumeOfApprox(c.Ite(t.empty(), c.And(c.is(path.len(), 1), c.is(path.byte(0), '.')), c.Le(path.len(), t.len())))
	c.knowIf(c.And(c.Gt(t.len(), c.One), c.is(t.fromEnd(c.Zero), '/')), c.Lt(path.len(), t.len()))
	kept := t.or(c.Eq(path.len(), t.len()), path).value
	return text{c, exec.Value{kept[0], kept[1], path.len()}}
}

// dir knows that a path gets shorter until it is "." or "/", which stay as they are.
func dir(c call) exec.Value {
	p := c.text(0)
	parent, slash := p.somePath("a directory"), p.lastSlash()
	c.AssumeOfApprox(c.Ite(c.positive(slash), c.Le(parent.len(), slash), c.is(parent.len(), 1)))
	c.AssumeOfApprox(c.Implies(c.Not(p.rooted()), c.Not(c.is(slash, 0))))
	c.knowIf(c.And(c.Le(slash, c.Zero), c.Not(p.rooted())), c.is(parent.byte(0), '.'))
	if c.Detailed() {
		c.knowIf(c.is(slash, 1), c.Eq(parent.byte(0), p.byte(0)))
	}
	// Written as a test of the height, the fixed point shows the prover a rank.
	top := c.And(c.is(p.len(), 1), c.within(p.byte(0), '.', '/'))
	height := c.Add(p.len(), c.Ite(top, c.num(-1), c.One))
	return p.or(c.Le(height, c.Zero), parent).value
}

func joinPaths(c call) exec.Value {
	joined := c.someString(c.guess(lengths))
	parts, ok := c.variadic(0)
	if !ok {
		return joined.value
	}
	total, rooted := c.Zero, c.False
	for _, value := range parts {
		part := text{c, value}
		total, rooted = c.Add(total, part.len()), c.Or(rooted, c.And(c.is(total, 0), part.rooted()))
	}
	c.AssumeOfApprox(c.And(c.Eq(joined.empty(), c.is(total, 0)), c.Le(joined.len(), c.AddInt(total, int64(len(parts))))))
	if c.Detailed() {
		c.AssumeOfApprox(c.Eq(joined.rooted(), rooted))
	}
	return joined.value
}
