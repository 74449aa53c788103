package explain

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

const (
	indent = "    "
	// nowhereToStay is the reason for a proof that needs no measure and no fairness.
	nowhereToStay = "no run can break the claim, or wait or loop for ever while it is unmet"

	maxReasons = 8   // lines about one loop
	maxMeasure = 100 // bytes of a measure that is written out
)

// reasons says what falls on each round of each loop, which facts that rests on, and what must happen in the end.
func (p Proof) reasons() (lines []string) {
	var places, awaited []string
	said := map[string][]string{}
	for _, pair := range p.pairs() {
		at, cells := p.Left.Locations[pair.Location], p.Certificate.Cells[pair]
		if !at.Accepting && !p.Negated {
			awaited = appendNew(awaited, "progress relies on the assumptions of the function")
		}
		for _, cell := range cells {
			for _, component := range cell.Rank {
				for _, k := range component.Counters {
					awaited = appendNew(awaited, "progress relies on this: "+p.Left.Fairness[k].Text)
				}
			}
			if at.Loop == nil {
				continue
			}
			for _, reason := range p.reasonsAt(at, cell, len(cells) > 1) {
				place := Place(at.Pos)
				places, said[place] = appendNew(places, place), appendNew(said[place], reason)
			}
		}
	}
	for _, place := range places {
		reasons := said[place]
		lines = append(lines, place+": "+reasons[0])
		for _, reason := range reasons[1:min(len(reasons), maxReasons)] {
			lines = append(lines, indent+reason)
		}
		if len(reasons) > maxReasons {
			lines = append(lines, fmt.Sprintf("%sand %d more cases; -certs writes them all", indent, len(reasons)-maxReasons))
		}
	}
	if len(lines)+len(awaited) == 0 {
		return []string{nowhereToStay}
	}
	return append(lines, awaited...)
}

// reasonsAt words one cell of a loop head. isCase says that the loop has others beside it.
func (p Proof) reasonsAt(at *ts.Location, cell kernel.Cell, isCase bool) (reasons []string) {
	names := At(p.Left, at)
	var falls []string
	for _, t := range ownRank(at.Loop, cell) {
		falls = appendNew(falls, names.measure(t)+" falls")
	}
	if falls != nil && slices.ContainsFunc(cell.Rank, func(c kernel.Component) bool { return len(c.Counters) > 0 }) {
		falls = append(falls, "a step that must come in the end draws nearer")
	}
	facts := names.facts(cell.Holds)
	if falls != nil && cell.Mode != kernel.L {
		reason := p.rounds(at) + ", " + strings.Join(falls, ", or else ")
		if isCase && facts != "" {
			return []string{"where `" + facts + "`: " + reason + ", or a later case takes over"}
		} else if isCase {
			reason = "in one case: " + reason + ", or a later case takes over"
		}
		reasons = append(reasons, reason)
	}
	if facts != "" && !isCase {
		reasons = append(reasons, "`"+facts+"` holds here"+p.proviso(at))
	}
	return reasons
}

// rounds names the rounds of the loop at a location on which its measure has to fall.
func (p Proof) rounds(at *ts.Location) string {
	text := "each round"
	if at.Loop.Recursion {
		text = "in each recursive call"
	}
	if p.Negated || p.statesAt(at) > 1 {
		text += " that leaves the claim unmet"
	}
	return text
}

// proviso limits a fact that may hold in only some states of the claim.
func (p Proof) proviso(at *ts.Location) string {
	if p.Negated || p.statesAt(at) > 1 {
		return " where the proof needs it"
	}
	return " every time"
}

// statesAt counts the states of the claim in which a run may be at a location.
func (p Proof) statesAt(at *ts.Location) (n int) {
	for state := range p.Right.States {
		if len(p.Certificate.Cells[kernel.Pair{Location: at.ID, State: state}]) > 0 {
			n++
		}
	}
	return n
}

// ownRank leaves out the components that belong to the loops around this one, and do not change in it.
func ownRank(loop *ts.Loop, cell kernel.Cell) (own []*term.Term) {
	for _, c := range cell.Rank {
		if c.Term != nil && slices.ContainsFunc(loop.Carried, c.Term.Mentions) {
			own = append(own, c.Term)
		}
	}
	return own
}

// measure names a term that falls. A constant that only keeps it above zero is left out.
func (n Names) measure(t *term.Term) string {
	t = n.asInSource(t)
	l := t.Linear()
	for i, atom := range l.Atoms {
		if atom.Op == term.OpVar && atom.Name == ts.RangeIndex && l.Coefs[i].Sign() < 0 && n.names[atom] != aside("the earlier "+ts.RangeIndex) {
			return "the number of items left in the range"
		}
	}
	if slices.ContainsFunc(l.Coefs, func(k *big.Int) bool { return k.Sign() > 0 }) {
		t = n.tb.Sub(t, n.tb.Big(l.Const))
	}
	text := n.literal(t)
	if words, ok := strings.CutPrefix(text, "‹"); ok && strings.Index(words, "›") == len(words)-len("›") {
		return strings.TrimSuffix(words, "›")
	}
	isAddress := func(atom *term.Term) bool { return n.coded[atom] && !strings.Contains(atom.Name, " ") }
	hasCases := strings.Contains(text, " or ") || strings.Contains(text, ", else ")
	if len(text) <= maxMeasure && !hasCases && !slices.ContainsFunc(l.Atoms, isAddress) {
		return "`" + text + "`"
	}
	var parts []string
	for _, v := range t.Vars() {
		if n.Writable(v) && len(parts) < maxValues {
			parts = appendNew(parts, "`"+n.literal(v)+"`")
		}
	}
	if parts == nil {
		return "a measure that Go cannot express"
	}
	return "a measure made from " + strings.Join(parts, ", ")
}

// facts writes those conjuncts of holds that can be said in Go, or returns "".
func (n Names) facts(holds *term.Term) string {
	said := slices.DeleteFunc(slices.Clone(n.asInSource(holds).Conjuncts()), func(t *term.Term) bool { return t.IsConst() || !n.Writable(t) })
	if len(said) == 0 {
		return ""
	}
	return n.literal(n.tb.And(said...))
}
