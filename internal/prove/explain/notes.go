package explain

import (
	"go/token"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A Note gives what a proof says about one loop.
type Note struct {
	Pos        token.Position
	Invariants []string // in source names; one of them holds
	Ranks      []string // each a list of what falls, as after //fair:decreases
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
		if text != "" && len(*list) < maxValues && !slices.Contains(*list, text) {
			*list = append(*list, text)
		}
	}
	for _, cell := range cells {
		add(&note.Invariants, names.facts(cell.Holds))
		var measures []string
		for _, t := range ownRank(at.Loop, cell) {
			measures = append(measures, names.measure(t))
		}
		add(&note.Ranks, strings.ReplaceAll(strings.Join(measures, ", "), "`", ""))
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
		own := ownRank(loop, cell)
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
