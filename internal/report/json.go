package report

import (
	"encoding/json"
	"go/token"
	"io"
	"math"
)

type jsonResult struct {
	Package     string      `json:"package"`
	Func        string      `json:"func"`
	Claim       string      `json:"claim"`
	Pos         string      `json:"pos"`
	Verdict     Verdict     `json:"verdict"`
	Seconds     float64     `json:"seconds"`
	Rule        string      `json:"rule,omitempty"`
	Assumes     []string    `json:"assumes,omitempty"`
	Warnings    []string    `json:"warnings,omitempty"`
	Suppressed  Suppression `json:"suppressed,omitzero"`
	Reason      string      `json:"reason,omitempty"`
	Round       string      `json:"round,omitempty"`
	Hint        string      `json:"hint,omitempty"`
	Advice      string      `json:"advice,omitempty"`
	Condition   string      `json:"condition,omitempty"`
	Mend        string      `json:"holds_under,omitempty"`
	Entry       string      `json:"entry,omitempty"`
	Call        string      `json:"call,omitempty"`
	Trace       *jsonTrace  `json:"trace,omitempty"`
	Suspect     *jsonTrace  `json:"suspect,omitempty"`
	Explanation string      `json:"explanation,omitempty"`
	Dump        string      `json:"system,omitempty"`
}

type jsonTrace struct {
	Inputs []Value    `json:"inputs"`
	Stem   []jsonStep `json:"stem"`
	Loop   []jsonStep `json:"loop"`
	Notes  []string   `json:"notes,omitempty"`
}

type jsonStep struct {
	Pos       string  `json:"pos,omitempty"`
	Goroutine string  `json:"goroutine,omitempty"`
	Source    string  `json:"source,omitempty"`
	Text      string  `json:"text,omitempty"`
	Values    []Value `json:"values,omitempty"`
}

// A JSON writes one object a line.
type JSON struct {
	Out     io.Writer
	Explain bool // include each proof's explanation
	source  Source
}

// Write writes r.
func (j *JSON) Write(r *Result) error {
	row := jsonResult{
		Package: r.Package, Func: r.Func, Claim: r.Claim, Pos: r.Pos.String(), Verdict: r.Verdict,
		Seconds: math.Round(r.Seconds*1e4) / 1e4, Rule: r.Rule, Assumes: r.Assumes, Suppressed: r.Suppressed,
		Round: r.Round, Hint: r.Hint, Advice: r.Advice, Condition: r.Condition, Mend: r.Mend, Dump: r.Dump, Entry: r.Entry, Call: r.Call,
	}
	if r.Reason != "" {
		row.Reason = positioned(r.ReasonPos, r.Reason)
	}
	if j.Explain {
		row.Explanation = r.Explanation
	}
	for _, w := range r.Warnings {
		row.Warnings = append(row.Warnings, positioned(w.Pos, w.Text))
	}
	if t := r.Trace; t != nil {
		row.Trace = &jsonTrace{append([]Value{}, t.Inputs...), j.steps(t.Stem), j.steps(t.Loop), t.Notes}
	}
	if r.Suspect {
		row.Trace, row.Suspect = nil, row.Trace
	}
	encoder := json.NewEncoder(j.Out)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(row)
}

func (j *JSON) steps(steps []Step) []jsonStep {
	out := make([]jsonStep, len(steps))
	for i, s := range steps {
		out[i] = jsonStep{Goroutine: s.Goroutine, Source: j.source.Line(s.Pos), Text: s.Text, Values: s.Values}
		if s.Pos.IsValid() {
			out[i].Pos = s.Pos.String()
		}
	}
	return out
}

func positioned(pos token.Position, text string) string {
	if !pos.IsValid() {
		return text
	}
	return pos.String() + ": " + text
}
