package hoa

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/spec/bdd"
	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/spec/omega"
	"github.com/fairprove/fairprove/internal/spec/suggest"
)

var meaningfulHeaders = []string{"States:", "Start:", "AP:", "Alias:", "Acceptance:"}

// A minor version only adds to the format, and what it adds is refused by name.
var supportedVersion = regexp.MustCompile(`^v1(\.\d+)?$`)

func (p *parser) header() {
	if !p.accept("HOA:") {
		p.unexpected(`"HOA: v1", with which an automaton in HOA format begins`)
	}
	if version := p.take(identifier, `the version "v1"`); !supportedVersion.MatchString(version.text) {
		p.fail(version.offset, "HOA version %v is not supported, only v1 and v1.1", version)
	}
	seen := map[string]bool{"HOA:": true}
	accName := ""
	for p.peek().kind == headerName {
		name := p.take(headerName, "")
		if seen[name.text] {
			p.fail(name.offset, "the header has %v twice", name)
		}
		if name.text == "acc-name:" {
			accName = p.peek().text
		}
		if p.item(name) {
			seen[name.text] = true
		}
	}
	body := p.peek()
	p.expect("--BODY--")
	if !seen["Acceptance:"] {
		p.fail(body.offset, `the header has no "Acceptance:"; for a Büchi automaton, write "Acceptance: 1 Inf(0)"`)
	}
	if p.foreign.text != "" {
		what := map[string]string{"|": "a disjunction", "!": "a complemented set"}[p.foreign.text]
		if what == "" {
			what = p.foreign.text
		}
		p.fail(p.foreign.offset, "%s with %s is not supported, only Büchi and generalised Büchi acceptance", strings.TrimSpace(accName+" acceptance"), what)
	}
	p.checkPropUses()
}

// item reads the rest of a header item, and says whether it may stand only once.
func (p *parser) item(name lexeme) (once bool) {
	switch name.text {
	case "States:":
		p.stateCount = p.number(p.take(integer, "the number of states"), omega.MaxStates+1, "the number of states", fmt.Sprint("the limit is ", omega.MaxStates))
	case "Start:":
		p.start = append(p.start, p.target())
		return false
	case "AP:":
		p.propositions()
	case "Alias:":
		alias := p.take(aliasName, "an alias such as @a")
		if _, ok := p.aliases[alias.text]; ok {
			p.fail(alias.offset, "the alias %v is defined twice", alias)
		}
		p.aliases[alias.text] = p.label(0)
		return false
	case "Acceptance:":
		p.setCount = p.number(p.take(integer, "the number of acceptance sets"), math.MaxInt32, "the number", "it must be below 2^31")
		p.condition(0)
	case "properties:":
		for p.peek().kind == identifier || p.accept("!") {
			p.take(identifier, "the name of a property")
		}
		return false
	case "Alphabet:":
		p.fail(name.offset, `an alphabet of letters is not supported, since several atoms may hold at once: declare them with "AP:"`)
	case "State:":
		p.fail(name.offset, `expected "--BODY--" before the first state`)
	default:
		// An unknown header in lower case may be ignored, but "start:" is surely a slip.
		slip := slices.ContainsFunc(meaningfulHeaders, func(h string) bool { return strings.EqualFold(h, name.text) })
		if slip || 'A' <= name.text[0] && name.text[0] <= 'Z' {
			p.fail(name.offset, "the header %v is not supported%s", name, suggest.DidYouMean(name.text, meaningfulHeaders))
		}
		for k := p.peek().kind; k == identifier || k == integer || k == quoted; k = p.peek().kind {
			p.next++
		}
		return false
	}
	return true
}

func (p *parser) propositions() {
	declared := p.take(integer, "the number of propositions")
	count := p.number(declared, buchi.MaxProps+1, "the number of propositions", fmt.Sprint("the limit is ", buchi.MaxProps))
	seen := map[string]bool{}
	for p.peek().kind == quoted {
		prop := p.take(quoted, "")
		if seen[unquote(prop.text)] {
			p.fail(prop.offset, "the proposition %q is declared twice", unquote(prop.text))
		}
		seen[unquote(prop.text)] = true
		p.props = append(p.props, prop)
	}
	if len(p.props) != count {
		p.fail(declared.offset, "AP: declares %d propositions, but names %d in double quotes", count, len(p.props))
	}
}

// target reads the number of a state, where an alternating automaton could have several.
func (p *parser) target() lexeme {
	l := p.take(integer, "the number of a state")
	if and := p.peek(); and.text == "&" {
		p.fail(and.offset, "alternating automata (universal branching with &) are not supported")
	}
	return l
}

// condition reads an acceptance condition. What is foreign to generalised Büchi
// acceptance is noted, and refused once the header has had its chance to name it.
func (p *parser) condition(depth int) {
	p.checkDepth(depth)
	refuse := func(l lexeme) {
		if p.foreign.text == "" {
			p.foreign = l
		}
	}
	for {
		switch l := p.peek(); {
		case p.accept("t"):
		case p.accept("f"):
			p.never = true
		case p.accept("("):
			p.condition(depth + 1)
			p.expect(")")
		case p.accept("Inf"), p.accept("Fin"):
			p.expect("(")
			if l.text == "Fin" {
				refuse(l)
			}
			if not := p.peek(); p.accept("!") {
				refuse(not)
			}
			if set := p.set(); !slices.Contains(p.required, set) {
				p.required = append(p.required, set)
			}
			if len(p.required) > MaxSets {
				p.fail(l.offset, "the condition has too many acceptance sets: the limit is %d", MaxSets)
			}
			p.expect(")")
		default:
			p.unexpected("an acceptance condition such as Inf(0)")
		}
		if or := p.peek(); p.accept("|") {
			refuse(or)
		} else if !p.accept("&") {
			return
		}
	}
}

func (p *parser) set() int {
	return p.number(p.take(integer, "the number of an acceptance set"), p.setCount, "acceptance set", "Acceptance: declares fewer (they count from 0)")
}

// label reads a Boolean expression over the propositions.
func (p *parser) label(depth int) bdd.Node {
	sum := bdd.False
	for more := true; more; more = p.accept("|") {
		product := p.literal(depth)
		for p.accept("&") {
			product = p.space.And(product, p.literal(depth))
		}
		sum = p.space.Or(sum, product)
	}
	return sum
}

func (p *parser) literal(depth int) bdd.Node {
	p.checkDepth(depth)
	switch l := p.peek(); {
	case p.accept("t"):
		return bdd.True
	case p.accept("f"):
		return bdd.False
	case p.accept("!"):
		return p.space.Not(p.literal(depth + 1))
	case p.accept("("):
		inner := p.label(depth + 1)
		p.expect(")")
		return inner
	case l.kind == aliasName:
		value, ok := p.aliases[p.take(aliasName, "").text]
		if !ok {
			p.fail(l.offset, "the alias %v is not defined above", l)
		}
		return value
	}
	use := p.take(integer, "the number of a proposition, an alias, t or f")
	p.propUses = append(p.propUses, use)
	return p.space.Var(p.prop(use, buchi.MaxProps))
}

func (p *parser) prop(use lexeme, count int) int {
	return p.number(use, count, "proposition", "AP: declares fewer (they count from 0)")
}

func (p *parser) checkPropUses() {
	for _, use := range p.propUses {
		p.prop(use, len(p.props))
	}
	p.propUses = p.propUses[:0]
}
