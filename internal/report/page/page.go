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
	"strings"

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
	Groups                  []group
	Warnings                []string

	Style  template.CSS
	Script template.JS
	Policy string
}

type group struct {
	Verdict report.Verdict
	Claims  []claim
}

type claim struct {
	*report.Result
	ID, Place string
	Open      bool
	Details   string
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
	for _, w := range warnings {
		p.Warnings = append(p.Warnings, b.text.Warning(w))
	}
	for _, verdict := range []report.Verdict{report.Refuted, report.Unknown, report.Conditional, report.Proved} {
		g := group{Verdict: verdict}
		for i, r := range results {
			if r.Verdict == verdict {
				g.Claims = append(g.Claims, b.claim(fmt.Sprint("c", i+1), r))
			}
		}
		if len(g.Claims) > 0 {
			g.Claims[0].Open = len(p.Groups) == 0
			p.Groups = append(p.Groups, g)
		}
	}
	return layout.Execute(out, p)
}

type builder struct {
	text   report.Text
	source report.Source
	spans  map[string][]span // the declarations of each file
}

func (b *builder) claim(id string, r *report.Result) claim {
	brief := *r
	brief.Trace, brief.Implicit = nil, false
	details := b.text.Details(&brief)
	for _, w := range r.Warnings {
		details = append(details, b.text.Warning(w))
	}
	c := claim{Result: r, ID: id, Place: b.text.Position(r.Pos), Drawing: draw(r.Automaton)}
	lineIDs := b.listings(&c)
	if r.Trace != nil {
		if len(r.Trace.Inputs) > 0 {
			details = append(details, "inputs: "+report.Values(r.Trace.Inputs))
		}
		for _, note := range r.Trace.Notes {
			details = append(details, "note: "+note)
		}
		b.steps(&c, lineIDs)
	}
	c.Details = strings.Join(details, "\n")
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
