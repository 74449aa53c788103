package explain

import (
	"fmt"
	"go/token"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/ts"
)

// maxEntries bounds the cells that are written out.
const maxEntries = 60

var ruleNames = map[kernel.Rule]string{
	kernel.Direct: "direct simulation", kernel.RightBiased: "right-biased simulation", kernel.Delay: "delay simulation",
	kernel.DoubleDelay: "double-delay simulation", kernel.RepeatedDelay: "repeated-delay simulation", kernel.Fair: "fair simulation",
}

// A Proof is a certificate that the kernel accepted, with its two sides.
type Proof struct {
	Left        *ts.System
	Right       *buchi.Automaton
	Certificate kernel.Certificate
	Negated     bool // the left side holds the runs that would violate the claim
}

// String writes the proof in the terms of the paper, one entry for each cell.
func (p Proof) String() string {
	var text strings.Builder
	rule := p.Certificate.Rule
	fmt.Fprintf(&text, "rule %s (%s)\n", rule, ruleNames[rule])
	if p.Negated {
		text.WriteString("The negated claim runs beside the program, and accepts none of its runs.\n")
	}
	text.WriteString("Invariant: every run starts in one of the cases below, and no step leaves them.\n")
	seen := map[string]bool{}
	pairs := p.Certificate.Pairs()
	slices.SortStableFunc(pairs, func(a, b kernel.Pair) int {
		return byPosition(p.Left.Locations[a.Location].Pos, p.Left.Locations[b.Location].Pos)
	})
	left := 0
	for _, pair := range pairs {
		for _, cell := range p.Certificate.Cells[pair] {
			if len(seen) >= maxEntries {
				left++
			} else if entry := p.entry(pair, cell); !seen[entry] {
				seen[entry] = true
				text.WriteString(entry)
			}
		}
	}
	if left > 0 {
		fmt.Fprintf(&text, "and %d more cases; -certs writes their obligations\n", left)
	}
	return text.String()
}

func byPosition(a, b token.Position) int {
	if a.IsValid() != b.IsValid() {
		return b.Line - a.Line // the end comes last
	}
	if d := strings.Compare(a.Filename, b.Filename); d != 0 {
		return d
	}
	return a.Line - b.Line
}

func (p Proof) entry(pair kernel.Pair, cell kernel.Cell) string {
	at, final := p.Left.Locations[pair.Location], p.Right.States[pair.State].Accepting
	names := At(p.Left, at)
	entry := Place(at.Pos)
	if at.Text != "" {
		entry += " (" + at.Text + ")"
	}
	if !p.Negated {
		entry += fmt.Sprintf(", claim state %d", pair.State)
	}
	entry += ": " + p.Certificate.Rule.StepName(cell.Mode, final) + p.sequel(cell.Mode, final, at.Accepting) + "\n"
	if !cell.Holds.IsTrue() {
		label := "invariant"
		if len(p.Certificate.Cells[pair]) > 1 {
			label = "case"
		}
		entry += "    " + label + " " + names.Text(cell.Holds) + "\n"
	}
	if rank := p.rank(names, cell); rank != "" && cell.Mode != kernel.L {
		entry += "    rank " + rank + "\n"
	}
	return entry
}

// sequel says what the obligation of a cell asks for.
func (p Proof) sequel(mode kernel.Mode, final, accepting bool) string {
	switch {
	case mode == kernel.W:
		return ", until W-Commit"
	case mode == kernel.L:
		return ", while an assumption is pending, or L-to-R"
	case final:
		return ", then Cycle"
	case mode == kernel.I && !accepting:
		return ", the rank does not rise"
	}
	return ", the rank falls or control moves on"
}

// rank writes the components of a rank that are not just the order of control.
func (p Proof) rank(names Names, cell kernel.Cell) string {
	var texts []string
	for _, c := range cell.Rank {
		if c.Term == nil {
			var constraints []string
			for _, k := range c.Counters {
				constraints = append(constraints, p.Left.Fairness[k].Text)
			}
			texts = append(texts, "‹steps left before fairness applies: "+strings.Join(constraints, "; ")+"›")
		} else if !c.Term.IsConst() {
			texts = append(texts, names.Text(c.Term))
		}
	}
	return strings.Join(texts, ", ")
}

// A Note gives what a proof says about one loop.
type Note struct {
	Pos        token.Position
	Invariants []string // in source names; one of them holds
	Ranks      []string // each a list of expressions, as after //fair:decreases
	// Hints holds directives that restate the proof, where they can be pasted above Pos as they are.
	Hints []string
}

// Notes returns a note for each loop of which the proof says something, by position.
func (p Proof) Notes() []Note {
	cells := map[token.Position][]kernel.Cell{}
	var heads []*ts.Location
	for _, pair := range p.Certificate.Pairs() {
		if at := p.Left.Locations[pair.Location]; at.Loop != nil {
			if cells[at.Pos] == nil {
				heads = append(heads, at)
			}
			cells[at.Pos] = append(cells[at.Pos], p.Certificate.Cells[pair]...)
		}
	}
	slices.SortStableFunc(heads, func(a, b *ts.Location) int { return byPosition(a.Pos, b.Pos) })
	var notes []Note
	for _, at := range heads {
		if note := p.note(at, cells[at.Pos]); len(note.Invariants)+len(note.Ranks) > 0 {
			notes = append(notes, note)
		}
	}
	return notes
}

func (p Proof) note(at *ts.Location, cells []kernel.Cell) Note {
	note, names := Note{Pos: at.Pos}, At(p.Left, at)
	add := func(list *[]string, text string) {
		if text != "" && text != "true" && len(*list) < maxValues && !slices.Contains(*list, text) {
			*list = append(*list, text)
		}
	}
	for _, cell := range cells {
		add(&note.Invariants, names.Text(cell.Holds))
		add(&note.Ranks, p.rank(names, cell))
	}
	if len(at.Loop.Hints) == 0 {
		note.Hints = p.hints(names, at.Loop, cells)
	}
	return note
}

// hints restates the cells of a loop as directives, or returns nil if they cannot be written so.
func (p Proof) hints(names Names, loop *ts.Loop, cells []kernel.Cell) (hints []string) {
	tb, holds := p.Left.Terms, p.Left.Terms.False
	var rank []*term.Term
	for _, cell := range cells {
		holds = tb.Or(holds, cell.Holds)
		// The components that belong to the loops around this one do not change in it.
		var own []*term.Term
		for _, c := range cell.Rank {
			if c.Term != nil && slices.ContainsFunc(loop.Carried, c.Term.Mentions) {
				own = append(own, c.Term)
			}
		}
		if len(own) > 0 && len(rank) > 0 && !slices.Equal(own, rank) {
			return nil
		}
		if len(own) > 0 {
			rank = own
		}
	}
	if len(rank) == 0 && len(cells) > 1 || !names.Writable(rank...) || !holds.IsTrue() && (loop.Recursion || !names.Writable(holds)) {
		return nil
	}
	if !holds.IsTrue() {
		hints = append(hints, "//fair:invariant "+names.Text(holds))
	}
	if len(rank) > 0 {
		hints = append(hints, "//fair:decreases "+names.List(rank))
	}
	return hints
}
