package hunt

import (
	"cmp"
	"fmt"
	"go/token"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/hunt/catalog"
	"github.com/fairprove/fairprove/internal/hunt/child/wire"
	"github.com/fairprove/fairprove/internal/hunt/instrument"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/repro"
)

// A story is a finding in the user's terms.
type story struct {
	entry  string // F or T.F
	call   string // the input in Go
	reason string
	pos    token.Position
	trace  *report.Trace
	client repro.Client
}

// The most lines of a trace.
const mostFrames, mostRepeated = 10, 12

func (p *plan) tell(f *finding) *story {
	s := &story{call: strings.Join(f.Code.Statements, "\n"), reason: p.reason(f), pos: p.position(f.site), trace: &report.Trace{}}
	s.client = repro.Client{Imports: f.Code.Imports, Statements: f.Code.Statements}
	// A stand-in, which the plan does not list, is never the one that hangs.
	last := cmp.Or(p.item(f.root), &catalog.Item{})
	running := cmp.Or(p.item(f.Entry), last)
	s.entry, s.client.Entry, s.client.Package = running.Short, running.Short, last.Package.Name()
	for i, name := range last.ParamNames() {
		if i < len(f.Code.Arguments) {
			s.trace.Inputs = append(s.trace.Inputs, report.Value{Name: name, Value: f.Code.Arguments[i]})
		}
	}
	s.trace.Stem = p.way(f)
	s.trace.Loop, s.trace.Notes = p.repeated(f)
	return s
}

const suspectLabel = "suspect: "

func (p *plan) reason(f *finding) string {
	what, unit := "this loop", "round"
	if p.code.Regions[f.site].Kind == instrument.RecursiveFunc {
		what, unit = "this recursion", "call"
	}
	same := what + " comes back to the same state after " + count(int(f.Period), unit)
	switch {
	case f.certain():
		return same + ", so it never ends"
	case f.Outcome == wire.Repeats:
		return fmt.Sprintf(suspectLabel+"%s and did not end in %s, but %s", same, count(int(f.Rounds), unit), f.doubt)
	case f.Grown > 0:
		return fmt.Sprintf(suspectLabel+"%s took %d MiB in %s, with no sign of an end", what, f.Grown>>20, count(int(f.Rounds), unit))
	}
	return fmt.Sprintf(suspectLabel+"%s went on for %s, with no sign of an end", what, count(int(f.Rounds), unit))
}

// brief tells the story in one line.
func (s *story) brief() string {
	return "after " + strings.ReplaceAll(s.call, "\n", "; ") + ", " + strings.TrimPrefix(s.reason, suspectLabel)
}

// way returns the calls that lead to the function at fault.
func (p *plan) way(f *finding) (steps []report.Step) {
	fn := p.code.Regions[p.code.Regions[f.site].Func]
	start, end := p.Fset.Position(fn.Pos), p.Fset.Position(fn.End)
	for _, frame := range slices.Backward(f.Stack) {
		if frame.File == start.Filename && start.Line <= frame.Line && frame.Line <= end.Line {
			break
		}
		if p.code.Files[frame.File] != nil {
			steps = append(steps, report.Step{Pos: token.Position{Filename: frame.File, Line: frame.Line, Column: 1}})
		}
	}
	if over := len(steps) - mostFrames; over > 0 {
		steps = slices.Replace(steps, mostFrames/2, mostFrames/2+over+1, report.Step{Text: "... " + count(over+1, "more call")})
	}
	return steps
}

// repeated returns the first line of each block that runs again and again: those of the function at fault, and then its callees'.
func (p *plan) repeated(f *finding) (steps []report.Step, notes []string) {
	rank := func(region int) int {
		switch {
		case region == f.site:
			return 0
		case p.code.Regions[region].Decl == p.code.Regions[f.site].Decl:
			return 1
		}
		return 2
	}
	regions := slices.Clone(f.Regions)
	slices.SortStableFunc(regions, func(a, b int) int { return cmp.Compare(rank(a), rank(b)) })
	for _, region := range regions {
		pos := p.position(region)
		if !slices.ContainsFunc(steps, func(s report.Step) bool { return s.Pos.Line == pos.Line && s.Pos.Filename == pos.Filename }) {
			steps = append(steps, report.Step{Pos: pos})
		}
	}
	if over := len(steps) - mostRepeated; over > 0 {
		steps, notes = steps[:mostRepeated], []string{"its rounds also run " + count(over, "more block")}
	}
	return steps, notes
}

func (s *story) test(r *report.Result) string {
	s.client.Name, s.client.Claim = r.Func, r.Claim
	return s.client.Test()
}
