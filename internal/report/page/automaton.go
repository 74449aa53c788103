package page

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/fairprove/fairprove/internal/report"
)

// An automaton is drawn as a row of states. Edges that go right arch above the
// row and those that go left below it, each higher than the ones that it spans.
const (
	maxDrawnStates = 16

	radius     = 16
	loopHeight = 46
	levelGap   = 30
	charWidth  = 7.3
	labelRunes = 44
)

type drawing struct {
	Left, Top, Width, Height int
	States                   []circle
	Edges                    []arrow
	Omitted                  int // the number of states, if there are too many to draw
}

type circle struct {
	report.State
	Name, X int
}

type arrow struct {
	Path, Label, Full string
	X, Y              int
}

func draw(a *report.Automaton) *drawing {
	if a == nil || len(a.States) == 0 {
		return nil
	}
	if len(a.States) > maxDrawnStates {
		return &drawing{Omitted: len(a.States)}
	}
	edges := merged(a.Edges)
	gap := 110
	for _, e := range edges {
		gap = max(gap, int(charWidth*float64(utf8.RuneCountInString(shortened(e.Label))))+30)
	}
	d := &drawing{Left: -gap / 2, Width: gap * len(a.States)}
	for i, s := range a.States {
		d.States = append(d.States, circle{s, i, i * gap})
	}

	slices.SortStableFunc(edges, func(x, y report.Edge) int { return width(x) - width(y) })
	levels := map[bool][]int{true: make([]int, len(a.States)), false: make([]int, len(a.States))} // by side, between states i and i+1
	top, bottom := -radius-loopHeight, radius
	for _, e := range edges {
		from, to := e.From*gap, e.To*gap
		drawn := arrow{Label: shortened(e.Label), Full: e.Label, X: (from + to) / 2}
		if e.From == e.To {
			drawn.Path = fmt.Sprintf("M%d %d c-20 -40 36 -40 16 0", from-8, 2-radius)
			drawn.Y = -loopHeight - 4
		} else {
			above := e.From < e.To
			spanned := levels[above][min(e.From, e.To):max(e.From, e.To)]
			level := slices.Max(spanned) + 1
			if width(e) > 1 && above {
				level = max(level, 3) // clear of the loops and their labels
			}
			for i := range spanned {
				spanned[i] = level
			}
			side, rise := 1, level*levelGap-12
			if above {
				side = -1
			}
			// A cubic curve reaches three quarters of the way to its control points.
			control, inset := side*(rise*4/3), -side*14
			drawn.Path = fmt.Sprintf("M%d %d C%d %d %d %d %d %d", from+inset, side*8, from+inset*4, control, to-inset*4, control, to-inset, side*8)
			drawn.Y = side*(rise+11) + 4
		}
		top, bottom = min(top, drawn.Y-14), max(bottom, drawn.Y+6)
		d.Edges = append(d.Edges, drawn)
	}
	d.Top, d.Height = top, bottom-top+4
	return d
}

func width(e report.Edge) int { return max(e.From-e.To, e.To-e.From) }

// merged joins the edges between the same two states.
func merged(edges []report.Edge) []report.Edge {
	var out []report.Edge
	for _, e := range edges {
		if i := slices.IndexFunc(out, func(o report.Edge) bool { return o.From == e.From && o.To == e.To }); i >= 0 {
			out[i].Label += " | " + e.Label
		} else {
			out = append(out, e)
		}
	}
	return out
}

func shortened(label string) string {
	if runes := []rune(label); len(runes) > labelRunes {
		return strings.TrimSpace(string(runes[:labelRunes-1])) + "…"
	}
	return label
}
