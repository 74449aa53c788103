// Package page writes results as one self-contained HTML page: the claims by
// verdict, and for each its source, its automaton and its proof or counterexample.
package page

import (
	"cmp"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"path/filepath"
	"slices"

	"github.com/fairprove/fairprove/internal/report"
)

var (
	//go:embed page.html
	markup string
	//go:embed page.css
	style string
	//go:embed page.js
	script string

	layout = template.Must(template.New("page").Parse(markup))
)

type page struct {
	Title, Summary, Version string
	Tallies                 []string
	Groups                  []group
	Warnings                []string

	Style  template.CSS
	Script template.JS
	Policy string
}

// A group is the claims that a reader deals with in the same way.
type group struct {
	Kind, About string
	Claims      []claim
}

// groups lists them from the most pressing to the least.
var groups = []group{
	{Kind: string(report.Refuted), About: "Each of these has a run that goes wrong."},
	{Kind: suspect, About: "The hunt found a call that showed no sign of ending. That it never ends is not certain."},
	{Kind: string(report.Unknown), About: "Neither proved nor refuted. Only the claims that are written in the source fail the run."},
	{Kind: string(report.Conditional), About: "Proved under a condition on the inputs, which the code does not state."},
	{Kind: suppressed, About: "Findings that were accepted, or are in generated code. They do not fail the run."},
	{Kind: string(report.Proved), About: "These hold for all inputs and schedules, given what they assume."},
}

const (
	suspect    = "suspect"
	suppressed = "suppressed"
)

func kindOf(r *report.Result) string {
	switch {
	case r.IsFinding() && !r.Fails():
		return suppressed
	case r.Suspect:
		return suspect
	}
	return string(r.Verdict)
}

type claim struct {
	*report.Result
	Kind      string
	ID, Place string
	Open      bool
	Facts     []fact
	Listings  []listing
	Drawing   *drawing
	Lanes     []string
	Steps     []step
}

type step struct {
	Lane                      int
	Line                      string // the id of its line in a listing
	Place, Source, Says, Part string // Part heads the stem and the loop
	InLoop                    bool
}

// Write writes the page. Paths within root are relative to it.
func Write(out io.Writer, root string, results []*report.Result, warnings []report.Warning) error {
	b := &builder{text: report.Text{Dir: root}, spans: map[string][]span{}}
	digest := sha256.Sum256([]byte(script))
	p := page{
		Title: filepath.Base(root), Summary: report.Count(results).String(), Version: report.Version(),
		Style: template.CSS(style), Script: template.JS(script),
		Policy: "default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-" + base64.StdEncoding.EncodeToString(digest[:]) + "'",
	}
	p.Tallies = slices.DeleteFunc([]string{report.CountProved(results), report.CountSuppressed(results)}, func(line string) bool { return line == "" })
	for _, w := range warnings {
		p.Warnings = append(p.Warnings, b.text.Warning(w))
	}
	for _, g := range groups {
		for i, r := range results {
			if kindOf(r) == g.Kind {
				g.Claims = append(g.Claims, b.claim(fmt.Sprint("c", i+1), r))
			}
		}
		if len(g.Claims) > 0 {
			slices.SortStableFunc(g.Claims, func(a, b claim) int { return urgency(b.Result) - urgency(a.Result) })
			g.Claims[0].Open = len(p.Groups) == 0
			p.Groups = append(p.Groups, g)
		}
	}
	return layout.Execute(out, p)
}

// urgency puts first, within a group, what fails the run and then what has a warning.
func urgency(r *report.Result) int {
	if r.Fails() {
		return 2
	}
	return min(len(r.Warnings), 1)
}

type builder struct {
	text   report.Text
	source report.Source
	spans  map[string][]span // the declarations of each file
}

func (b *builder) claim(id string, r *report.Result) claim {
	c := claim{Result: r, Kind: kindOf(r), ID: id, Place: b.text.Position(r.Pos), Facts: b.facts(r), Drawing: draw(r.Automaton)}
	if lineIDs := b.listings(&c); r.Trace != nil {
		b.steps(&c, lineIDs)
	}
	return c
}

func (b *builder) steps(c *claim, lineIDs map[place]string) {
	for i, s := range slices.Concat(c.Trace.Stem, c.Trace.Loop) {
		lane := cmp.Or(s.Goroutine, report.OwnGoroutine)
		if !slices.Contains(c.Lanes, lane) {
			c.Lanes = append(c.Lanes, lane)
		}
		shown := step{
			Lane: slices.Index(c.Lanes, lane), Line: lineIDs[placeOf(s.Pos)],
			Source: b.source.Line(s.Pos), Says: s.Says(), InLoop: i >= len(c.Trace.Stem),
		}
		if s.Pos.IsValid() {
			shown.Place = fmt.Sprint(s.Pos.Line)
		}
		if i == len(c.Trace.Stem) {
			shown.Part = c.HowLong()
		} else if i == 0 {
			shown.Part = "once"
		}
		c.Steps = append(c.Steps, shown)
	}
}
