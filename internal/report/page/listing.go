package page

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/report"
)

// A listing is the source of one declaration.
type listing struct {
	File  string
	Lines []line
}

type line struct {
	ID      string
	Number  int
	Text    string
	Comment bool
	Notes   []note
}

// A note stands beside a line.
type note struct{ Kind, Text string }

type place struct {
	file string
	line int
}

func placeOf(pos token.Position) place { return place{pos.Filename, pos.Line} }

// A span is a range of lines, both ends included.
type span struct{ first, last int }

// listings gives c the declarations that its result speaks of, and returns the ids of their lines.
func (b *builder) listings(c *claim) map[place]string {
	places := []place{placeOf(c.Pos)}
	notes := map[place][]note{}
	annotate := func(pos token.Position, kind string, texts ...string) {
		places = append(places, placeOf(pos))
		for _, text := range texts {
			notes[placeOf(pos)] = append(notes[placeOf(pos)], note{kind, text})
		}
	}
	for _, loop := range c.Loops {
		annotate(loop.Pos, "invariant", loop.Invariants...)
		annotate(loop.Pos, "decreases", loop.Ranks...)
	}
	for _, w := range c.Warnings {
		annotate(w.Pos, "warning", w.Text)
	}
	switch {
	case c.Reason == "":
	case c.Trace != nil:
		annotate(c.ReasonPos, "problem", c.Reason)
	default:
		annotate(c.ReasonPos, "stuck", c.Reason)
	}
	if c.Trace != nil {
		for _, s := range slices.Concat(c.Trace.Stem, c.Trace.Loop) {
			places = append(places, placeOf(s.Pos))
		}
	}

	ids := map[place]string{}
	for _, at := range places {
		text := b.source.Lines(at.file)
		if ids[at] != "" || at.line < 1 || at.line > len(text) {
			continue
		}
		l := listing{File: report.Relative(b.text.Dir, at.file)}
		around := b.declaration(at)
		for n := around.first; n <= min(around.last, len(text)); n++ {
			here := place{at.file, n}
			ids[here] = fmt.Sprintf("%s-%d-%d", c.ID, len(c.Listings), n)
			l.Lines = append(l.Lines, line{ids[here], n, text[n-1], strings.HasPrefix(strings.TrimSpace(text[n-1]), "//"), notes[here]})
		}
		c.Listings = append(c.Listings, l)
	}
	return ids
}

// declaration returns the lines of the declaration at a place, with its doc comment.
func (b *builder) declaration(at place) span {
	spans, ok := b.spans[at.file]
	if !ok {
		fset := token.NewFileSet()
		file, _ := parser.ParseFile(fset, "", strings.Join(b.source.Lines(at.file), "\n"), parser.SkipObjectResolution|parser.ParseComments)
		for _, decl := range file.Decls {
			start := decl.Pos()
			if fn, ok := decl.(*ast.FuncDecl); ok && fn.Doc != nil {
				start = fn.Doc.Pos()
			}
			spans = append(spans, span{fset.PositionFor(start, false).Line, fset.PositionFor(decl.End(), false).Line})
		}
		b.spans[at.file] = spans
	}
	for _, s := range spans {
		if s.first <= at.line && at.line <= s.last {
			return s
		}
	}
	return span{at.line, at.line}
}
