package hunt

import (
	"cmp"
	"context"
	"go/token"
	"path"
	"slices"
	"strings"
	"time"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/hunt/catalog"
	"github.com/fairprove/fairprove/internal/hunt/child/wire"
	"github.com/fairprove/fairprove/internal/hunt/instrument"
	"github.com/fairprove/fairprove/internal/hunt/reach"
	"github.com/fairprove/fairprove/internal/report"
)

// A finding is an input that hung in a fresh process.
type finding struct {
	*wire.Observation
	site    int
	root    string // the item that the input calls last
	callers []int  // the declared functions on the stack, outermost first
	// doubt says why a state that seemed to repeat proves nothing, or is "".
	doubt string
}

// certain reports whether the run came back to a state that it had been in, and so goes on for ever.
func (f *finding) certain() bool { return f.Outcome == wire.Repeats && f.doubt == "" }

// How much processor time a run must last to make a suspect. Where the clock or a goroutine may end it, more is asked.
const (
	patience     = 1500 * time.Millisecond
	longPatience = 6 * time.Second
	leastRounds  = 1 << 14
)

// confirm returns what a candidate shows, or nil.
func (s *session) confirm(ctx context.Context, c *wire.Candidate) (*finding, error) {
	check := wire.Check{Input: c.Input, Site: c.Site, Patience: patience / 4}
	f, rounds, err := s.repeat(ctx, check)
	if err != nil || f.Outcome < wire.Endless {
		return nil, err
	}
	if f.certain() {
		return f, nil
	}
	// A proof may well rest on what looks endless, such as a counter that wraps round.
	if r := s.book.loops(s.plan.position(s.plan.code.Regions[c.Site].Decl)); r != nil && r.Verdict == report.Proved && !s.Proved {
		return nil, nil
	}
	check.Endure, check.Patience = true, patience
	if rounds.Outside {
		check.Patience = longPatience
	}
	long, err := s.check(ctx, check)
	if err != nil || long.Outcome != wire.Endless || long.Rounds < leastRounds && long.Grown == 0 {
		return nil, err
	}
	f.Rounds, f.Grown = long.Rounds, long.Grown
	return f, nil
}

// repeat looks for a state that comes back.
//
// A repeat is certain if the rounds between the two states can depend on nothing else. So the first run
// shows which code they go through, and that code says which package variables belong to the state. A second
// run must then repeat with those too, and go through no code that could use anything more.
func (s *session) repeat(ctx context.Context, check wire.Check) (*finding, reach.Rounds, error) {
	seen, err := s.check(ctx, check)
	rounds := s.plan.judge(seen, check.Site)
	if seen.Outcome == wire.Repeats && rounds.Doubt == "" {
		check.Globals = rounds.Globals
		seen, err = s.check(ctx, check)
		rounds = s.plan.judge(seen, check.Site)
		if slices.ContainsFunc(rounds.Globals, func(name string) bool { return !slices.Contains(check.Globals, name) }) {
			rounds.Doubt = cmp.Or(rounds.Doubt, "it does not take the same way in each run")
		}
	}
	return &finding{Observation: seen, site: check.Site, root: check.Input.Name, callers: s.plan.callers(seen), doubt: rounds.Doubt}, rounds, err
}

// check has a fresh child watch one run. One that crashes has seen nothing.
func (s *session) check(ctx context.Context, check wire.Check) (*wire.Observation, error) {
	p, err := s.start(ctx)
	if err != nil {
		return &wire.Observation{}, err
	}
	check.Regions = len(s.plan.code.Regions)
	defer p.stop()
	p.silence += 20 * check.Patience // the machine may be busy
	if p.send(wire.Order{Check: &check}) == nil {
		if news, err := p.receive(); err == nil && news.Seen != nil {
			return news.Seen, nil
		}
	}
	return &wire.Observation{}, ctx.Err()
}

// judge says what the rounds of a run can depend on, besides the variables of the site.
func (p *plan) judge(seen *wire.Observation, site int) reach.Rounds {
	roots := slices.Clone(p.inits)
	for _, name := range seen.Code.Uses {
		if item := p.item(name); item != nil {
			roots = append(roots, item.Nodes...)
		}
	}
	world := p.graph.World(roots, p.catalog.Boxed)
	m := &marks{plan: p, regions: map[int]bool{}, funcs: map[int]bool{}}
	for _, region := range seen.Regions {
		m.regions[region], m.funcs[p.code.Regions[region].Func] = true, true
	}
	rounds := world.Rounds(m)
	doubt := func(why string) { rounds.Doubt = cmp.Or(rounds.Doubt, why) }
	if alarm := world.Alarm(roots); alarm != "" || seen.Company == wire.Awake {
		rounds.Outside = true
		doubt("another goroutine may change what it reads")
	}
	doubt(seen.Doubt)
	doubt(p.code.Regions[site].Doubt)
	known := p.funcsByRegion(world)
	for region := range m.funcs {
		if len(known[region]) == 0 {
			doubt("it runs code that the call graph does not show")
		}
	}
	if !m.regions[site] {
		doubt("its rounds left no marks")
	}
	if p.needsSandbox {
		doubt("the system calls that a package makes as it starts were blocked")
	}
	return rounds
}

func (p *plan) item(name string) *catalog.Item {
	if i := slices.IndexFunc(p.catalog.Items, func(item *catalog.Item) bool { return item.Name == name }); i >= 0 {
		return p.catalog.Items[i]
	}
	return nil
}

// marks holds the regions that ran, and the functions that they are in.
type marks struct {
	*plan
	regions, funcs map[int]bool
}

func (m *marks) Func(fn *ssa.Function) (instrumented, ran bool) {
	region, ok := m.code.FuncAt(syntaxOf(fn))
	return ok, ok && m.funcs[region]
}

func (m *marks) At(pos token.Pos) bool {
	region := m.code.At(pos)
	return region < 0 || m.regions[region]
}

func (m *marks) Registered(path string) bool {
	return slices.ContainsFunc(m.sources.All(), func(src *program.Source) bool { return src.Path == path && m.instrumentable(src) })
}

// callers returns the declared functions on a stack. A function literal does not stand for the one round it, which may have returned.
func (p *plan) callers(seen *wire.Observation) (decls []int) {
	plain := strings.NewReplacer("(*", "", ")", "", "[...]", "")
	for _, frame := range slices.Backward(seen.Stack) {
		_, name, _ := strings.Cut(path.Base(plain.Replace(frame.Func)), ".")
		for _, f := range p.Funcs {
			if decl, ok := p.code.FuncAt(f.Decl.Pos()); ok && f.Name == name && f.Pos.Filename == frame.File && !slices.Contains(decls, decl) {
				decls = append(decls, decl)
			}
		}
	}
	return decls
}

// settledBy returns the declared functions that need no other finding: the one at fault, and in a recursion all that take part.
func (p *plan) settledBy(f *finding) map[int]bool {
	site := p.code.Regions[f.site]
	decls := map[int]bool{site.Decl: true}
	if first := slices.Index(f.callers, site.Decl); site.Kind == instrument.RecursiveFunc && first >= 0 {
		for _, decl := range f.callers[first:] {
			decls[decl] = slices.Contains(f.Regions, decl) || decls[decl]
		}
	}
	return decls
}
