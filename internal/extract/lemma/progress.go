package lemma

import (
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/relation"
)

// A Gauge tells how much input is left, as a natural number. Any gauge is sound, since all that is said of it is proved.
type Gauge struct {
	// Unread is the leading part of that number, and counts as 0 where it is negative.
	Unread relation.Sum
	// Pending gives one binary digit after it for each token that is read ahead, which is 1 unless the token marks the end.
	Pending []relation.All
	// More says that the input has not ended.
	More relation.All
}

// Paths lists those that g reads.
func (g *Gauge) Paths() []relation.Path {
	return slices.Concat(g.Unread.Paths(), relation.PathsOf(slices.Concat(g.Pending...)), relation.PathsOf(g.More))
}

// A Cursor says where a function stands in its input. The roots of its paths are the parameters, and then the results.
type Cursor struct {
	// After is nil if the function does not tell its caller how far it has come.
	Before, After *Gauge
	// Outcomes are the ways in which the results may report success.
	Outcomes []relation.All
}

// A Move compares what is left of the input with what was left at the entry of a function.
type Move uint8

// The moves.
const (
	OneBack       Move = iota // at most one more is left
	NotBack                   // no more is left
	Forward                   // less is left
	NotAtEnd                  // the input has not ended
	ForwardOrOpen             // Forward or NotAtEnd
	Inside                    // the position is not past the end
)

// Implies reports whether m says all that n does.
func (m Move) Implies(n Move) bool {
	return m == n || m <= Forward && n < m || n == ForwardOrOpen && (m == Forward || m == NotAtEnd)
}

// A Progress is a lemma on the move that a function has made when it returns, or when it calls Callee.
type Progress struct {
	Move Move
	// IfMore limits it to the calls that begin before the end of the input, and Outcome, from 1, to those with that outcome.
	IfMore  bool
	Outcome int
	Callee  *ssa.Function
}

// Implies reports whether p says all that q does.
func (p Progress) Implies(q Progress) bool {
	return p.Move.Implies(q.Move) && (!p.IfMore || q.IfMore) && (p.Outcome == 0 || p.Outcome == q.Outcome) && p.Callee == q.Callee
}

// Strongest returns the lemmas that no other implies.
func Strongest(all []Progress) []Progress {
	return slices.DeleteFunc(slices.Clone(all), func(q Progress) bool {
		return slices.ContainsFunc(all, func(p Progress) bool { return p != q && p.Implies(q) })
	})
}

// Describe words what p says of the return of a function with this cursor.
func (c *Cursor) Describe(p Progress) string {
	text := [...]string{
		OneBack: "gives back at most one item", NotBack: "gives no input back", Forward: "consumes input",
		NotAtEnd: "stops before the end", ForwardOrOpen: "consumes input or stops before the end", Inside: "does not pass the end",
	}[p.Move]
	var premises []string
	if p.IfMore {
		premises = append(premises, "it begins with "+c.Before.More.String())
	}
	if p.Outcome > 0 {
		premises = append(premises, "it ends with "+c.Outcomes[p.Outcome-1].String())
	}
	if premises != nil {
		text += " if " + strings.Join(premises, " and ")
	}
	return text
}

// String words what g measures.
func (g *Gauge) String() string {
	text := g.Unread.Text
	for _, token := range g.Pending {
		text += ", then whether " + token.String()
	}
	return text
}
