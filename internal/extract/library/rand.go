package library

import (
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// addRandom adds math/rand, math/rand/v2 and crypto/rand.
func addRandom(t table) {
	add := func(path, names string, apply func(c call, info ts.VarInfo) exec.Value) {
		t.add(path+"."+names, abstractly(func(c call) exec.Value { return apply(c, ts.VarInfo{Random: true, Text: c.Name()}) }))
		// A generator may have a fixed seed, so its numbers are not for a counterexample to pick.
		t.add("(*"+path+".Rand)."+names, abstractly(withFields(func(c call) exec.Value {
			c.reaches(c.receiver().get("src"))
			return apply(c, exec.Approximate(c.Name()))
		}, "src")), 0)
	}
	add("math/rand", "{Int,Int31,Int63,Uint32,Uint64}", randomNatural)
	add("math/rand/v2", "{Int,Int32,Int64,Uint,Uint32,Uint64}", randomNatural)
	add("math/rand", "{Intn,Int31n,Int63n}", randomBelow)
	add("math/rand/v2", "{IntN,Int32N,Int64N,UintN,Uint32N,Uint64N}", randomBelow)
	t.add("math/rand/v2.N", abstractly(func(c call) exec.Value {
		if !c.Layout(c.Types[0]).Is(layout.Integer) {
			return c.Decline()
		}
		return randomBelow(c, ts.VarInfo{Random: true, Text: c.Name()})
	}))
	add("math/rand{,/v2}", "Float{32,64}", func(c call, info ts.VarInfo) exec.Value {
		one := exec.FloatCode(1, c.Layout(c.result(0)).Leaves[0].Bits)
		return exec.Value{c.Draw(c.Name(), exec.Shape{Sort: term.Int, Range: term.Between(0, one-1)}, info)}
	})
	add("math/rand{,/v2}", "Perm", func(c call, _ ts.VarInfo) exec.Value {
		n := c.arg(len(c.Args) - 1)
		c.Check(c.In(n, lengths))
		return c.someList(n).Value()
	})
	t.add("{math,crypto}/rand.Read", abstractly(func(c call) exec.Value {
		c.ClobberElements(c.FirstElement(c.slice(0)), c.slice(0).Len, byteType, c.True, exec.Approximate("random bytes"))
		return tuple(exec.Value{c.slice(0).Len}, c.nilError())
	}), 0)
}

func randomNatural(c call, info ts.VarInfo) exec.Value {
	return exec.Value{c.Draw(c.Name(), exec.Shape{Sort: term.Int, Range: c.rangeOf(c.result(0)).Meet(term.AtLeast(0))}, info)}
}

func randomBelow(c call, info ts.VarInfo) exec.Value {
	limit := c.arg(len(c.Args) - 1)
	c.PanicIf(c.Le(limit, c.Zero))
	if n, ok := limit.Int64(); ok && n > 0 {
		return exec.Value{c.Draw(c.Name(), exec.Shape{Sort: term.Int, Range: term.Between(0, n-1)}, info)}
	}
	n := randomNatural(c, info)[0]
	return exec.Value{c.Ite(c.Lt(n, limit), n, c.Zero)}
}
