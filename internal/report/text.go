package report

import (
	"cmp"
	"fmt"
	"go/token"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Text writes results for people. Each begins with a line that editors can jump from.
type Text struct {
	Out     io.Writer
	Dir     string // paths within it are written relative to it
	Color   bool
	Explain bool // print each proof
	// Quiet lists only what fails the run, and Verbose also what is proved or suppressed.
	Quiet, Verbose bool
	source         Source
}

const (
	indent      = "    "
	sourceWidth = 40 // of a quoted line that has a remark beside it
	roundWidth  = 240
)

var verdictColors = map[Verdict]string{Proved: "32", Conditional: "36", Refuted: "1;31", Unknown: "1;33"}

func (t *Text) paint(code, text string) string {
	if !t.Color || text == "" {
		return text
	}
	return "\x1b[" + code + "m" + text + "\x1b[0m"
}

// Position writes pos as file:line:col.
func (t *Text) Position(pos token.Position) string {
	pos.Filename = Relative(t.Dir, pos.Filename)
	pos.Column = max(pos.Column, 1) // a //line directive may leave it out
	return pos.String()
}

// Passes reports whether r is only counted. Its warnings are still to be written.
func (t *Text) Passes(r *Result) bool {
	switch {
	case r.Fails() || t.Explain || r.Dump != "":
		return false
	case r.Routine || t.Verbose:
		return r.Routine
	case t.Quiet || r.Suppressed.By != "":
		return true
	}
	return r.Implicit && r.Verdict == Proved && len(r.Warnings) == 0
}

// Write writes r.
func (t *Text) Write(r *Result) error {
	var b strings.Builder
	fmt.Fprintf(&b, "%s: %s: %s: %s", t.Position(r.Pos), t.paint(verdictColors[r.Verdict], string(r.Verdict)), t.paint("1", r.Name()), printable(r.Claim))
	if r.Rule != "" {
		b.WriteString(t.paint("2", " (rule "+r.Rule+")"))
	}
	b.WriteByte('\n')
	for _, line := range t.Details(r) {
		b.WriteString(strings.TrimRight(indent+line, " ") + "\n")
	}
	for _, w := range r.Warnings {
		b.WriteString(t.Warning(w) + "\n")
	}
	_, err := io.WriteString(t.Out, b.String())
	return err
}

// Warning returns the line for w.
func (t *Text) Warning(w Warning) string {
	return fmt.Sprintf("%s: %s: %s", t.Position(w.Pos), t.paint("35", "warning"), t.Shorten(w.Text))
}

// Details returns the lines that follow the verdict.
func (t *Text) Details(r *Result) []string {
	var lines []string
	add := func(label, text string) {
		if text != "" {
			lines = append(lines, t.paint("2", label)+t.Shorten(text))
		}
	}
	block := func(heading, text string) {
		if text == "" {
			return
		}
		lines = append(lines, t.paint("2", heading))
		for line := range strings.Lines(text) {
			lines = append(lines, indent+t.Shorten(strings.TrimSuffix(line, "\n")))
		}
	}
	add("suppressed ", r.Suppressed.String())
	if r.ReasonPos.IsValid() && r.ReasonPos != r.Pos {
		add(t.Position(r.ReasonPos)+": ", r.Reason)
	} else {
		add("", r.Reason)
	}
	block("on this call:", r.Call)
	if r.Trace != nil {
		lines = append(lines, t.trace(r)...)
	}
	block("holds with this in the function's doc comment:", cmp.Or(r.Condition, r.Mend))
	if !r.Implicit || t.Explain { // there may be thousands that nobody wrote
		add("a round that fails: ", clip(r.Round, roundWidth))
		add("next: ", r.Advice)
		block(fmt.Sprintf("a hint to start from, above line %d:", r.ReasonPos.Line), r.Hint)
		for _, assumption := range r.Assumes {
			add("assumes: ", assumption)
		}
	}
	add("no test was written: ", r.NoRepro)
	if t.Explain {
		block("proof:", r.Explanation)
	}
	block("transition system:", r.Dump)
	return lines
}

// trace lays the steps out in columns: goroutine, place, source line, what happens.
func (t *Text) trace(r *Result) []string {
	tr := r.Trace
	var rows [][4]string
	steps := slices.Concat(tr.Stem, tr.Loop)
	concurrent := slices.ContainsFunc(steps, func(s Step) bool { return s.Goroutine != "" })
	var widths [4]int
	for _, s := range steps {
		row := [4]string{2: clip(printable(t.source.Line(s.Pos)), 2*sourceWidth), 3: t.Shorten(s.Says())}
		if row[3] != "" {
			row[2] = clip(row[2], sourceWidth)
		}
		if concurrent {
			row[0] = "[" + printable(cmp.Or(s.Goroutine, OwnGoroutine)) + "]"
		}
		if s.Pos.IsValid() {
			row[1] = fmt.Sprintf("%s:%d", filepath.Base(s.Pos.Filename), s.Pos.Line)
		}
		for i, cell := range row {
			if i < 2 || row[3] != "" {
				widths[i] = max(widths[i], utf8.RuneCountInString(cell))
			}
		}
		rows = append(rows, row)
	}

	var lines []string
	if len(tr.Inputs) > 0 && r.Call == "" {
		lines = append(lines, t.paint("2", "inputs: ")+printable(Values(tr.Inputs)))
	}
	for i, row := range rows {
		switch {
		case i == len(tr.Stem) && i == 0:
			lines = append(lines, t.paint("2", r.HowLong()+":"))
		case i == len(tr.Stem):
			lines = append(lines, t.paint("2", "then, "+r.HowLong()+":"))
		case i == 0:
			lines = append(lines, t.paint("2", "run:"))
		}
		line := indent
		for column, cell := range row[:3] {
			if widths[column] > 0 || cell != "" {
				line += fmt.Sprintf("%-*s  ", widths[column], cell)
			}
		}
		lines = append(lines, strings.TrimRight(line+t.paint("36", row[3]), " "))
	}
	for _, note := range tr.Notes {
		lines = append(lines, t.paint("2", "note: ")+t.Shorten(note))
	}
	return lines
}

// OwnGoroutine labels the goroutine that runs the function itself.
const OwnGoroutine = "main"

// Shorten makes the paths in text relative, and text fit to print.
func (t *Text) Shorten(text string) string {
	if len(t.Dir) > 1 {
		text = strings.ReplaceAll(text, t.Dir+string(filepath.Separator), "")
	}
	return printable(text)
}

// printable keeps control characters in the source from reaching a terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\t':
			return ' '
		case r != '\n' && unicode.IsControl(r):
			return utf8.RuneError
		}
		return r
	}, text)
}

func clip(text string, width int) string {
	if runes := []rune(text); len(runes) > width {
		return string(runes[:width-3]) + "..."
	}
	return text
}
