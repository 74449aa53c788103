// Package sarif writes results in SARIF 2.1.0, the format that code scanning
// services read. A counterexample is a code flow with a thread for each goroutine.
package sarif

import (
	"cmp"
	"encoding/json"
	"fmt"
	"go/token"
	"io"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/fairprove/fairprove/internal/report"
)

const rootID = "%SRCROOT%"

type writer struct {
	root   string
	source report.Source
}

// Write writes the results that need attention, and the warnings. Paths are relative to root.
func Write(out io.Writer, root string, results []*report.Result, warnings []report.Warning) error {
	w := &writer{root: root}
	found := []result{}
	for _, r := range results {
		if r.Verdict != report.Proved && (!r.Routine || r.IsFinding()) {
			found = append(found, w.result(r))
		}
		warnings = slices.Concat(warnings, r.Warnings)
	}
	seen := map[report.Warning]bool{}
	for _, warning := range warnings {
		if !seen[warning] {
			found = append(found, result{RuleID: warningRule, Level: "warning", Message: plain(warning.Text), Locations: []location{w.location(warning.Pos, "")}})
		}
		seen[warning] = true
	}
	// SARIF wants the list on all results of a run, or on none.
	if slices.ContainsFunc(found, func(r result) bool { return r.Suppressions != nil }) {
		for i := range found {
			found[i].Suppressions = append([]suppression{}, found[i].Suppressions...)
		}
	}
	found, invocations := mostSevere(found)
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	return encoder.Encode(log{
		Schema:  "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
		Version: "2.1.0",
		Runs: []run{{
			Tool:        tool{driver{"fairprove", report.Version(), rules}},
			Bases:       map[string]artifact{rootID: {URI: strings.TrimSuffix(fileURI(root), "/") + "/"}},
			ColumnKind:  "utf16CodeUnits",
			Invocations: invocations,
			Results:     found,
			Properties:  report.Count(results),
		}},
	})
}

func (w *writer) result(r *report.Result) result {
	brief := *r
	brief.Trace, brief.Dump = nil, ""
	lines := (&report.Text{Dir: w.root}).Details(&brief)
	if r.Trace != nil {
		if len(r.Trace.Inputs) > 0 {
			lines = append(lines, "inputs: "+report.Values(r.Trace.Inputs))
		}
		lines = append(lines, r.Trace.Notes...)
	}
	out := result{
		RuleID:       string(r.Verdict),
		Level:        "note",
		Message:      plain(strings.Join(append([]string{fmt.Sprintf("%s: %s: %s", r.Verdict, r.Name(), r.Claim)}, lines...), "\n")),
		Locations:    []location{w.location(r.Pos, "")},
		Fingerprints: map[string]string{"claim/v1": r.Package + "." + r.Func + ": " + r.Claim},
	}
	switch {
	case r.Verdict == report.Refuted:
		out.Level = "error"
	case r.IsFinding():
		out.Level = "warning"
	}
	if why := r.Suppressed; why.By == report.ByDirective {
		out.Suppressions = []suppression{{"inSource", why.Reason}}
	} else if why.By != "" {
		out.Suppressions = []suppression{{"external", why.String()}}
	}
	if r.ReasonPos.IsValid() {
		out.Related = []location{w.location(r.ReasonPos, r.Reason)}
	}
	if r.Trace != nil && len(r.Trace.Stem)+len(r.Trace.Loop) > 0 {
		out.CodeFlows = []codeFlow{w.flow(r)}
	}
	return out
}

func (w *writer) flow(r *report.Result) codeFlow {
	var flow codeFlow
	stem, loop := foldTrace(r.Trace)
	for i, step := range slices.Concat(stem, loop) {
		id := cmp.Or(step.Goroutine, report.OwnGoroutine)
		thread := slices.IndexFunc(flow.Threads, func(t threadFlow) bool { return t.ID == id })
		if thread < 0 {
			thread = len(flow.Threads)
			flow.Threads = append(flow.Threads, threadFlow{ID: id})
		}
		text := cmp.Or(step.Says(), w.source.Line(step.Pos), "goes on")
		if i >= len(stem) {
			text = r.HowLong() + ": " + text
		}
		if !step.Pos.IsValid() {
			step.Pos = r.Pos
		}
		flow.Threads[thread].Steps = append(flow.Threads[thread].Steps, flowStep{w.location(step.Pos, text), i + 1})
	}
	return flow
}

func (w *writer) location(pos token.Position, text string) location {
	file := artifact{URI: fileURI(pos.Filename)}
	if rel := report.Relative(w.root, pos.Filename); !filepath.IsAbs(rel) {
		file = artifact{(&url.URL{Path: filepath.ToSlash(rel)}).String(), rootID}
	}
	l := location{Physical: physical{file, w.region(pos)}}
	if text != "" {
		l.Message = plain(text)
	}
	return l
}

// region reaches from pos to the end of its line, or is one character wide if the line is not at hand.
func (w *writer) region(pos token.Position) region {
	line, column := max(pos.Line, 1), max(pos.Column, 1)
	lines := w.source.Lines(pos.Filename)
	if line > len(lines) || column > len(lines[line-1]) {
		return region{line, column, line, column + 1}
	}
	// Go counts columns in bytes.
	after := func(text string) int { return len(utf16.Encode([]rune(text))) + 1 }
	return region{line, after(lines[line-1][:column-1]), line, after(lines[line-1])}
}

func fileURI(path string) string {
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}

var braces = strings.NewReplacer("{", "{{", "}", "}}")

// plain keeps source text from reading as an embedded link, [text](target), and doubles its braces, which stand for placeholders.
func plain(text string) message {
	if strings.Contains(text, "](") {
		text = strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`).Replace(text)
	}
	return message{braces.Replace(text)}
}
