package library

import (
	"go/token"
	"go/types"
	"math"
	"math/big"
	"slices"
	"time"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A time.Time is an instant, in nanoseconds since the zero time. It is laid out as one that has no monotonic
// reading is: wall holds the nanoseconds and ext the seconds. There is one clock, which two hidden counters make up.

// unixEpoch is the instant at which 1970 starts.
var unixEpoch = new(big.Int).Mul(big.NewInt(-time.Time{}.Unix()), big.NewInt(int64(time.Second)))

// addTime adds clocks, instants and durations. Under a temporal claim, timers belong to the concurrent model.
func addTime(t table) {
	add := func(names string, apply rule) {
		t.add(names, abstractly(func(c call) exec.Value {
			if instant := c.libraryType("time", "Time"); fieldIndex(instant, "wall") != 0 || fieldIndex(instant, "ext") != 1 {
				return c.Decline()
			}
			return apply(c)
		}))
	}
	method := func(name string, result func(c call, t *term.Term) *term.Term) {
		add("(time.Time)."+name, func(c call) exec.Value { return exec.Value{result(c, c.instant(0))} })
	}
	add("time.Now", func(c call) exec.Value { return c.timeAt(c.readClock(), anything(c)) })
	add("time.Since", func(c call) exec.Value { return exec.Value{c.duration(c.Sub(c.readClock(), c.instant(0)))} })
	add("time.Until", func(c call) exec.Value { return exec.Value{c.duration(c.Sub(c.instant(0), c.readClock()))} })
	add("time.Sleep", func(c call) exec.Value {
		clock := c.Ghost("clock")
		c.Memory[clock] = c.Add(c.Contents(clock), c.Pick(c.positive(c.arg(0)), c.arg(0), c.Zero))
		return nil
	})
	add("time.NewTicker", func(c call) exec.Value {
		c.PanicIf(c.Not(c.positive(c.arg(0))))
		ticker := anything(c)
		c.AssumeOfApprox(c.Ne(ticker[1], c.Zero))
		return ticker
	})
	add("(*time.Ticker).Reset", func(c call) exec.Value {
		c.PanicIf(c.Not(c.positive(c.arg(1))))
		c.Check(c.Ne(c.Args[0][1], c.Zero))
		c.PanicIf(c.GuessBool("whether a ticker was made by NewTicker"))
		return nil
	})
	add("time.Unix", func(c call) exec.Value {
		at := c.Add(c.Big(unixEpoch), c.times(int(time.Second), c.arg(0)), c.arg(1))
		fits := c.In(c.arg(0), term.Between(-1<<62, 1<<62))
		return c.choose(fits, c.timeAt(c.Pick(fits, at, c.Zero), anything(c)), anything(c))
	})
	add("(time.Time).Add", func(c call) exec.Value {
		c.presumeNormal(c.Args[0])
		later := c.timeAt(c.Add(c.instant(0), c.arg(1)), c.Args[0])
		if d, ok := c.arg(1).Int64(); ok && d%int64(24*time.Hour) == 0 {
			c.stepDays(later, c.Int(d/int64(24*time.Hour)))
		}
		return later
	})
	add("(time.Time).{UTC,Local}", func(c call) exec.Value { return c.timeAt(c.instant(0), anything(c)) })
	add("(time.Time).AddDate", addDate)
	add("(time.Time).{Format,String,Year,Month,Day,Hour,Minute,Second,Truncate,Round} time.{Parse,ParseDuration} (time.Duration).String", anything)
	add("(time.Time).Weekday", func(c call) exec.Value { return exec.Value{c.weekday(c.Args[0])} })
	method("Nanosecond", func(c call, t *term.Term) *term.Term { return c.Mod(t, c.Int(int64(time.Second))) })
	method("Sub", func(c call, t *term.Term) *term.Term { return c.duration(c.Sub(t, c.instant(1))) })
	method("Before", func(c call, t *term.Term) *term.Term { return c.Lt(t, c.instant(1)) })
	method("After", func(c call, t *term.Term) *term.Term { return c.Gt(t, c.instant(1)) })
	method("Equal", func(c call, t *term.Term) *term.Term { return c.Eq(t, c.instant(1)) })
	method("IsZero", func(c call, t *term.Term) *term.Term { return c.is(t, 0) })
	method("Compare", func(c call, t *term.Term) *term.Term {
		return c.Ite(c.Lt(t, c.instant(1)), c.num(-1), c.Ite(c.Gt(t, c.instant(1)), c.One, c.Zero))
	})
	for name, unit := range map[string]time.Duration{"": time.Second, "Milli": time.Millisecond, "Micro": time.Microsecond, "Nano": time.Nanosecond} {
		method("Unix"+name, func(c call, t *term.Term) *term.Term { return c.sinceEpoch(t, unit) })
		if name != "" {
			add("(time.Duration)."+name+"seconds", func(c call) exec.Value {
				return exec.Value{c.Arithmetic(token.QUO, c.arg(0), c.Int(int64(unit)), c.int64Leaf())}
			})
		}
	}
	add("(time.Duration).{Seconds,Minutes,Hours}", func(c call) exec.Value {
		f := c.recall(c.Name(), term.Between(exec.FloatCode(math.MinInt64, 64), exec.FloatCode(math.MaxInt64, 64)), c.Args[0])
		c.AssumeOfApprox(c.And(c.Eq(c.positive(f), c.positive(c.arg(0))), c.Eq(c.negative(f), c.negative(c.arg(0)))))
		return exec.Value{f}
	})
}

func (c call) int64Leaf() layout.Leaf { return c.Layout(types.Typ[types.Int64]).Leaves[0] }

// instant returns the time in argument i. It sees through what timeAt makes.
func (c call) instant(i int) *term.Term {
	nanoseconds, seconds, second := c.Args[i][0], c.Args[i][1], c.Int(int64(time.Second))
	if seconds.Op == term.OpIte && seconds.Args[0] == c.System.RunOn && seconds.Args[1].Op == term.OpDiv {
		seconds = seconds.Args[1]
	}
	if seconds.Op == term.OpDiv && nanoseconds == c.Mod(seconds.Args[0], second) && seconds.Args[1] == second {
		return seconds.Args[0]
	}
	return c.Add(c.Mul(second, seconds), nanoseconds)
}

// timeAt returns the time at an instant, in the location of like.
func (c call) timeAt(instant *term.Term, like exec.Value) exec.Value {
	second := c.Int(int64(time.Second))
	return tuple(exec.Value{c.Mod(instant, second), c.Outgrowing(c.Div(instant, second), c.int64Leaf())}, like[2:])
}

// presumeNormal drops the runs on which an input t has more than a second's nanoseconds. Another input stands for the same instant.
func (c call) presumeNormal(t exec.Value) {
	if !c.isApproximate(t[0]) {
		c.PruneUnless(c.Lt(t[0], c.Int(int64(time.Second))))
	}
}

const clocksAdvance = "clocks never go back, and pass every deadline"

// sinceEpoch counts the units from 1970 to the instant t. If they do not fit, Go leaves the result undefined.
func (c call) sinceEpoch(t *term.Term, unit time.Duration) *term.Term {
	n := c.Div(c.Sub(t, c.Big(unixEpoch)), c.Int(int64(unit)))
	if unit == time.Second {
		return c.duration(n) // they fit for 292 billion years
	}
	undefined := c.recall("what "+c.Name()+" gives out of range", c.RangeOf(c.int64Leaf()), exec.Value{t})
	tooLate, late := c.Decide(c.Gt(n, c.Int(math.MaxInt64))), undefined
	if !tooLate.IsFalse() && !tooLate.IsTrue() && slices.Contains(c.System.Assumes, clocksAdvance) {
		c.System.Assume(c.Name() + " saturates rather than wraps, so that the clock passes every deadline")
		late = c.Int(math.MaxInt64)
	}
	return c.Pick(tooLate, late, c.Pick(c.Lt(n, c.Int(math.MinInt64)), undefined, n))
}

// duration saturates as Sub does.
func (c call) duration(d *term.Term) *term.Term {
	return c.Pick(c.Gt(d, c.Int(math.MaxInt64)), c.Int(math.MaxInt64), c.Pick(c.Lt(d, c.Int(math.MinInt64)), c.Int(math.MinInt64), d))
}

// readClock returns the instant, and then lets any time pass: so a test of it is a test of the state. A reading may repeat, but not for ever.
func (c call) readClock() *term.Term {
	c.System.Assume(clocksAdvance)
	clock, repeats := c.Ghost("clock"), c.Ghost("repeats of the clock")
	info := ts.VarInfo{Approx: c.Goal == exec.Loops, Text: "the time that passes"}
	natural := exec.Shape{Sort: term.Int, Range: term.AtLeast(0)}
	left, passed := c.Contents(repeats), c.Draw("time passed", exec.Shape{Sort: term.Int, Range: term.Between(0, math.MaxInt64)}, info)
	c.Picked = !info.Approx
	c.Ensure(c.Or(c.positive(passed), c.positive(left)))
	c.Picked = false
	c.Memory[repeats] = c.Ite(c.positive(passed), c.Draw("repeats", natural, info), c.Max(c.AddInt(left, -1), c.Zero))
	now := c.Contents(clock)
	c.Memory[clock] = c.Add(now, passed)
	return c.Add(c.Big(unixEpoch), now)
}

// addDate knows which way a date moves if its parts agree, and how far days move it in UTC.
func addDate(c call) exec.Value {
	const far, spareDays = 1 << 20, 5
	c.System.Assume("no time zone skips a whole day")
	years, months, days := c.arg(1), c.arg(2), c.arg(3)
	change := c.recall("the time that AddDate adds", term.Range{}, c.Args[0], exec.Value{years, months, days})
	for _, sign := range []int{1, -1} {
		y, m, d := c.times(sign, years), c.times(sign, months), c.times(sign, days)
		agree := c.And(c.within(y, 0, far), c.within(m, 0, far), c.within(d, 0, far))
		// A month back from the 31st of March is still in March, but never as late.
		c.knowIf(c.And(agree, c.positive(c.Add(y, m, d))), c.positive(c.times(sign, change)))
		most := c.Mul(c.Int(int64(24*time.Hour)), c.AddInt(c.Add(c.times(366, y), c.times(31, m), d), spareDays))
		c.knowIf(agree, c.Le(c.Abs(change), most))
		c.knowIf(c.And(agree, c.is(c.Args[0][3], 0), c.is(c.Add(y, m), 0)), c.Eq(change, c.Mul(c.Int(int64(24*time.Hour)), days)))
	}
	// AddDate drops a monotonic reading, so only in UTC can its result be known to equal its receiver.
	later := c.timeAt(c.Add(c.instant(0), change), c.choose(c.is(c.Args[0][3], 0), c.Args[0], anything(c)))
	if years == c.Zero && months == c.Zero && days.Range.Within(term.Between(-far, far)) {
		c.stepDays(later, days)
	}
	return later
}

func (c call) weekday(t exec.Value) *term.Term {
	return c.FunctionOf("the day of the week", term.Between(0, 6), t[1], t[0], t[2], t[3])
}

// stepDays says that later is so many days of the week after the receiver, in a loop that asks for those.
// A step that meets a change of the clocks may miss its day.
func (c call) stepDays(later exec.Value, days *term.Term) {
	asks := func(instr ssa.Instruction) bool {
		made, ok := instr.(*ssa.Call)
		return ok && calleeOf(made) == "(time.Time).Weekday"
	}
	if !c.Top().Func.InLoop(c.Site.Block()) || !c.HasInstruction(c.Site.Parent(), asks) {
		return
	}
	c.System.Assume("only finitely many steps of whole days meet a change of the clocks")
	today, misses := c.weekday(c.Args[0]), c.Ghost("changes of the clocks")
	c.System.Info[c.Initial(misses)] = exec.Approximate("when the clocks change")
	missed := c.And(c.positive(c.Contents(misses)), c.GuessBool("whether the clocks change"))
	c.Memory[misses] = c.Ite(missed, c.Max(c.AddInt(c.Contents(misses), -1), c.Zero), c.Contents(misses))
	c.AssumeOfApprox(c.Or(missed, c.Eq(c.weekday(later), c.Mod(c.Add(today, days), c.num(7)))))
	c.Suggest(today)
	c.Suggest(c.Sub(c.num(6), today))
}
