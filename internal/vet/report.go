package vet

import (
	"bytes"
	"cmp"
	"fmt"
	"go/token"
	"path/filepath"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/fairprove/fairprove/internal/baseline"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/report"
)

// A reporter turns results into the diagnostics of a pass.
type reporter struct {
	pass     *analysis.Pass
	files    []program.File // one for each of pass.Files
	known    baseline.Baseline
	hints    bool
	replayed bool // as for the checker
	said     map[report.Warning]bool
}

// locate returns the pass's own position for pos and the text of its file, or NoPos if it lies in another package.
func (r *reporter) locate(pos token.Position) (token.Pos, []byte) {
	for i, file := range r.pass.Files {
		if at := file.FileStart + token.Pos(pos.Offset); at <= file.FileEnd && r.pass.Fset.Position(at) == pos {
			return at, r.files[i].Text
		}
	}
	return token.NoPos, nil
}

func (r *reporter) report(pos token.Position, message string, fixes ...analysis.SuggestedFix) {
	key := report.Warning{Pos: pos, Text: message}
	if r.said[key] {
		return
	}
	r.said[key] = true
	at, _ := r.locate(pos)
	if !at.IsValid() {
		at = r.pass.Files[0].Package
		message = program.Error{Pos: pos, Msg: message}.Error()
	}
	r.pass.Report(analysis.Diagnostic{Pos: at, Message: message, SuggestedFixes: fixes})
}

func (r *reporter) warning(w report.Warning) { r.report(w.Pos, "warning: "+w.Text) }

func (r *reporter) result(result *report.Result) error {
	shown := *result // the cache is yet to keep the original
	if r.known.Suppress(&shown); shown.Fails() || r.hints && result.Verdict == report.Conditional && shown.Suppressed.By == "" {
		text := report.Text{Dir: filepath.Dir(result.Pos.Filename)}
		lines := append([]string{fmt.Sprintf("%s: %s: %s", result.Verdict, result.Name(), result.Claim)}, text.Details(result)...)
		if r.replayed && result.Transient {
			lines = append(lines, replayNote)
		}
		fixes := r.insert(result.Pos, cmp.Or(result.Condition, result.Mend))
		if fixes == nil {
			fixes = r.insert(result.ReasonPos, result.Hint)
		}
		r.report(result.Pos, strings.Join(lines, "\n\t"), fixes...)
	}
	for _, w := range result.Warnings {
		r.warning(w)
	}
	if r.hints && !result.Implicit {
		for _, loop := range result.Loops {
			if fixes := r.insert(loop.Pos, strings.Join(loop.Hints, "\n")); fixes != nil {
				r.report(loop.Pos, fmt.Sprintf("the proof of %s used hints that are not written: %s", result.Claim, strings.TrimPrefix(fixes[0].Message, "Add ")), fixes...)
			}
		}
	}
	return nil
}

// insert returns the fix that writes directives above the line of pos, leaving out those that are there.
func (r *reporter) insert(pos token.Position, directives string) []analysis.SuggestedFix {
	at, text := r.locate(pos)
	if byCgo, _ := program.FromCgo(text); !at.IsValid() || byCgo {
		return nil
	}
	start := bytes.LastIndexByte(text[:pos.Offset], '\n') + 1
	line := text[start:pos.Offset]
	indentation := line[:len(line)-len(bytes.TrimLeft(line, " \t"))]
	present := commentsAbove(text[:start])

	var added []string
	var newText []byte
	for directive := range strings.Lines(directives) {
		if directive = strings.TrimSpace(directive); !present[directive] {
			added = append(added, directive)
			newText = fmt.Appendf(newText, "%s%s\n", indentation, directive)
		}
	}
	if added == nil {
		return nil
	}
	lineStart := at - token.Pos(len(line))
	return []analysis.SuggestedFix{{
		Message:   "Add " + strings.Join(added, " and "),
		TextEdits: []analysis.TextEdit{{Pos: lineStart, End: lineStart, NewText: newText}},
	}}
}

// commentsAbove returns the comment lines with which text ends.
func commentsAbove(text []byte) map[string]bool {
	comments := map[string]bool{}
	for line := range bytes.Lines(text) {
		if line = bytes.TrimSpace(line); bytes.HasPrefix(line, []byte("//")) {
			comments[string(line)] = true
		} else {
			clear(comments)
		}
	}
	return comments
}
