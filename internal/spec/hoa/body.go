package hoa

import (
	"fmt"
	"slices"

	"github.com/fairprove/fairprove/internal/spec/bdd"
	"github.com/fairprove/fairprove/internal/spec/omega"
)

// In marks, bit i stands for the acceptance set required[i].
type (
	state struct {
		listed   bool
		firstUse lexeme
		marks    uint64
		edges    []edge
	}
	edge struct {
		omega.Edge
		marks uint64 // those of its state included
	}
)

var stateLimit = fmt.Sprintf("the limit is %d states", omega.MaxStates)

func (p *parser) body() {
	p.states = make([]state, max(0, p.stateCount))
	for _, l := range p.start {
		p.state(l)
	}
	for p.accept("State:") {
		p.definition()
	}
	if !p.accept("--END--") {
		p.unexpected(`"State:", an edge or "--END--"`)
	}
	if l := p.peek(); l.text == "HOA:" {
		p.fail(l.offset, "a second automaton begins here: a file must hold just one")
	} else if l.kind != endOfFile {
		p.unexpected(`nothing after "--END--"`)
	}
	for q, s := range p.states {
		if !s.listed && s.firstUse.text != "" {
			p.fail(s.firstUse.offset, `state %d is used, but the body has no "State: %d"`, q, q)
		}
	}
}

// state returns the number of the state that l names, and makes room for it.
func (p *parser) state(l lexeme) int {
	limit, why := omega.MaxStates, stateLimit
	if p.stateCount >= 0 {
		limit, why = p.stateCount, "States: declares fewer (they count from 0)"
	}
	q := p.number(l, limit, "state", why)
	for len(p.states) <= q {
		p.states = append(p.states, state{})
	}
	if p.states[q].firstUse.text == "" {
		p.states[q].firstUse = l
	}
	return q
}

// definition reads a state and its edges. Labels stand on the state, on every
// edge, or nowhere: then edge i is for the letter whose bits are those of i.
func (p *parser) definition() {
	stateLabel, stateLabelled := p.bracketedLabel()
	name := p.take(integer, "the number of a state")
	q := p.state(name)
	if p.states[q].listed {
		p.fail(name.offset, "state %d is listed twice", q)
	}
	if p.peek().kind == quoted {
		p.next++
	}
	marks := p.marks()

	var edges []edge
	count, explicit := uint64(0), p.peek().text == "["
	for ; p.peek().text == "[" || p.peek().kind == integer; count++ {
		at := p.peek().offset
		label, labelled := p.bracketedLabel()
		switch {
		case labelled && stateLabelled:
			p.fail(at, "state %d has a label, so its edges cannot have one", q)
		case labelled != explicit:
			p.fail(at, "state %d has edges both with and without a label", q)
		case stateLabelled:
			label = stateLabel
		case !labelled:
			label = p.space.Cube(bdd.Cube{Pos: count, Neg: ^count & p.lastLetter()})
		}
		e := edge{omega.Edge{Label: label, To: p.state(p.target())}, marks | p.marks()}
		if label != bdd.False {
			edges = append(edges, e)
		}
	}
	if count > 0 && !explicit && !stateLabelled && count-1 != p.lastLetter() {
		p.fail(name.offset, "state %d has %d edges without a label, but implicit labels need one for each of the 2^%d letters", q, count, len(p.props))
	}
	s := &p.states[q]
	s.listed, s.marks, s.edges = true, marks, edges
}

func (p *parser) lastLetter() uint64 { return 1<<len(p.props) - 1 }

func (p *parser) bracketedLabel() (label bdd.Node, found bool) {
	if found = p.accept("["); found {
		label = p.label(0)
		p.checkPropUses()
		p.expect("]")
	}
	return label, found
}

func (p *parser) marks() (marks uint64) {
	if p.accept("{") {
		for p.peek().kind == integer {
			if i := slices.Index(p.required, p.set()); i >= 0 {
				marks |= 1 << i
			}
		}
		p.expect("}")
	}
	return marks
}

func (p *parser) startStates() (start []int) {
	seen := map[int]bool{}
	for _, l := range p.start {
		if q := p.state(l); !seen[q] {
			seen[q] = true
			start = append(start, q)
		}
	}
	return start
}

func (p *parser) alphabet() omega.Alphabet { return omega.Alphabet{Space: p.space, Letters: bdd.True} }

// stateBased returns the automaton state for state, if its acceptance allows that.
func (p *parser) stateBased() (a *omega.Automaton, ok bool) {
	if len(p.required) > 1 && !p.never {
		return nil, false
	}
	a = &omega.Automaton{Alphabet: p.alphabet(), Start: p.startStates()}
	for _, s := range p.states {
		marks := s.marks
		var edges []omega.Edge
		for i, e := range s.edges {
			if i > 0 && e.marks != marks && !p.never {
				return nil, false
			}
			marks, edges = e.marks, append(edges, e.Edge)
		}
		accepting := !p.never && (len(p.required) == 0 || marks != 0)
		a.States = append(a.States, omega.State{Accepting: accepting, Edges: edges})
	}
	return a, true
}

func (p *parser) generalized() *omega.Generalized {
	g := &omega.Generalized{Alphabet: p.alphabet(), Start: p.startStates(), Sets: len(p.required)}
	for _, s := range p.states {
		var edges []omega.MarkedEdge
		for _, e := range s.edges {
			g.Spend(g.Sets)
			marks := make([]bdd.Node, g.Sets)
			for set := range marks {
				if e.marks>>set&1 == 1 {
					marks[set] = e.Label
				}
			}
			edges = append(edges, omega.MarkedEdge{Edge: e.Edge, Marks: marks})
		}
		g.Edges = append(g.Edges, edges)
	}
	return g
}
