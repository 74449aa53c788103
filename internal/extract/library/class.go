package library

import (
	"go/types"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A class is a set of runes, judged by any one byte of a rune.
type class struct {
	has func(b *term.Term) verdict
	key []*term.Term // determines the set
}

func (c call) ascii(b *term.Term) *term.Term { return c.within(b, 0, utf8.RuneSelf-1) }

// among returns the condition that x is one of the numbers below limit that member accepts.
func (c call) among(x *term.Term, limit rune, member func(rune) bool) *term.Term {
	var runs []*term.Term
	for r := rune(0); r < limit; r++ {
		if start := r; member(r) {
			for r+1 < limit && member(r+1) {
				r++
			}
			if start == r {
				runs = append(runs, c.is(x, int(r)))
			} else {
				runs = append(runs, c.within(x, int(start), int(r)))
			}
		}
	}
	return c.Or(runs...)
}

// classOf returns the class of member, which is exact on ASCII. wide says whether it has other runes.
func (c call) classOf(name string, member func(rune) bool, wide bool) class {
	return class{key: c.literal(name).value, has: func(b *term.Term) verdict {
		listed := c.among(b, utf8.RuneSelf, member)
		return verdict{listed, c.Or(listed, c.And(c.Bool(wide), c.Not(c.ascii(b))))}
	}}
}

func (c call) spaces() class { return c.classOf("class unicode.IsSpace", unicode.IsSpace, true) }

// cutset returns the class of the runes in chars.
func (c call) cutset(chars text) class {
	if set, ok := chars.constant(); ok {
		wide := strings.ContainsFunc(set, func(r rune) bool { return r >= utf8.RuneSelf })
		return c.classOf("set "+set, func(r rune) bool { return strings.ContainsRune(set, r) }, wide)
	}
	return class{key: chars.key(), has: func(b *term.Term) verdict {
		some, listed := c.Not(chars.empty()), c.Eq(b, chars.byte(0))
		return verdict{c.And(some, listed, c.ascii(b)), c.And(some, c.Or(listed, c.Gt(chars.len(), c.One), c.Not(c.ascii(b))))}
	}}
}

// oneRune returns the class that holds r alone. It is empty for a negative r, such as the eof of a lexer.
func (c call) oneRune(r *term.Term) class {
	return class{key: []*term.Term{r}, has: func(b *term.Term) verdict {
		return verdict{c.And(c.ascii(r), c.Eq(b, r)), c.Ite(c.ascii(r), c.Eq(b, r), c.And(c.positive(r), c.Not(c.ascii(b))))}
	}}
}

// byPredicate makes the rule of a function whose argument i is a test of runes. The tests of
// the package unicode are classes. Of any other nothing is known, so in the end it is followed.
func byPredicate(i int, apply func(c call, set class) exec.Value) rule {
	return func(c call) exec.Value {
		if code, ok := c.arg(i).Int64(); ok && code != 0 {
			if fns := c.KnownCode(c.Args[i], c.Types[i]); len(fns) == 1 && runeTests[rowOf(fns[0])] != nil {
				name := rowOf(fns[0])
				return apply(c, c.classOf("class "+name, runeTests[name], true))
			}
		}
		if !c.passesOver(i) {
			return c.Decline()
		}
		unknown := verdict{c.False, c.True}
		return apply(c, class{key: []*term.Term{c.GuessBool("a test of runes")}, has: func(*term.Term) verdict { return unknown }})
	}
}

// passesOver accounts for the calls of the function in argument i without following them.
// It reports false if they have to be followed, or if the effort is high enough to.
func (c call) passesOver(i int) bool {
	if c.Effort == exec.MaxEffort || !c.callsBackArgument(i) {
		return false
	}
	c.System.Leads.Coarse = true
	return true
}

// callsBackArgument accounts for the calls of the function in argument i, unless they have to be followed.
func (c call) callsBackArgument(i int) bool {
	fns := c.KnownCode(c.Args[i], c.Types[i])
	if len(fns) < len(c.Cases(c.arg(i))) {
		// A function from outside may write what the elements that it is handed refer to.
		for k, t := range c.Types {
			if elem := layout.Elem(t); k != i && (types.IsInterface(t) || elem != nil && !c.Effects.Reach(elem).WritesNothing()) {
				return false
			}
		}
		c.mayCall(c.Args[i])
		c.CallsOutside()
	}
	return !c.MustFollow()
}
