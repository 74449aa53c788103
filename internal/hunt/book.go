package hunt

import (
	"cmp"
	"go/token"
	"go/types"
	"slices"

	"github.com/fairprove/fairprove/internal/report"
)

// A book holds the results of a run, and what the hunt changes in them.
type book struct {
	list    []*report.Result
	changed map[*report.Result]*report.Result
	byPlace map[place]*report.Result     // the claims loops
	byName  map[[2]string]*report.Result // the claims terminates, by package and function
}

func newBook(results []*report.Result) *book {
	b := &book{
		list: slices.Clone(results), changed: map[*report.Result]*report.Result{},
		byPlace: map[place]*report.Result{}, byName: map[[2]string]*report.Result{},
	}
	for _, r := range results {
		switch {
		case r.Claim == "loops" && r.Implicit:
			b.byPlace[placeOf(r.Pos)] = r
		case r.Claim == "terminates":
			b.byName[[2]string{r.Package, r.Func}] = r
		}
	}
	return b
}

// loops returns the prover's result for the loops of the function at pos, or nil.
func (b *book) loops(pos token.Position) *report.Result { return b.byPlace[placeOf(pos)] }

// terminates returns the prover's result for a function's written claim terminates, or nil.
func (b *book) terminates(pkg, name string) *report.Result { return b.byName[[2]string{pkg, name}] }

// edit returns the copy of r that takes its place.
func (b *book) edit(r *report.Result) *report.Result {
	if b.changed[r] == nil {
		copied := *r
		b.changed[r] = &copied
	}
	return b.changed[r]
}

func (b *book) warn(r *report.Result, w report.Warning) {
	r = b.edit(r)
	r.Warnings = append(slices.Clip(r.Warnings), w)
}

func (b *book) results() []*report.Result {
	results := slices.Clone(b.list)
	for i, r := range results {
		results[i] = cmp.Or(b.changed[r], r)
	}
	return results
}

// enter puts a finding in the results that it bears on: the claim terminates of each function on the stack,
// and if own, the loops of the function at fault. It reports whether there were any.
func (b *book) enter(p *plan, f *finding, repro, own bool) (entered bool) {
	if decl := p.code.Regions[f.site].Decl; own {
		r := b.loops(p.position(decl))
		if r == nil {
			r = b.add(p, decl)
		}
		entered = b.accuse(r, p, f, repro)
	}
	for _, fn := range p.Funcs {
		decl, ok := p.code.FuncAt(fn.Decl.Pos())
		if r := b.terminates(fn.Package, fn.Name); ok && r != nil && slices.Contains(f.callers, decl) && !excused(fn.Spec) && r.Verdict != report.Refuted {
			entered = b.accuse(r, p, f, repro) || entered
		}
	}
	return entered
}

// add makes a result for a function that had no claim, at its place in source order.
func (b *book) add(p *plan, decl int) *report.Result {
	r := &report.Result{Func: "init", Claim: "loops", Pos: p.position(decl), Implicit: true, Verdict: report.Unknown}
	for _, src := range p.sources.All() {
		if within(src.Dir, r.Pos.Filename) && len(src.Path) > len(r.Package) {
			r.Package = src.Path
		}
	}
	for _, fn := range p.funcs[decl] {
		if object, ok := fn.Object().(*types.Func); ok {
			r.Func = shortName(object)
		}
	}
	for _, f := range p.Funcs {
		for _, ignore := range f.Ignores {
			if f.Pos == r.Pos && ignore.Claim == r.Claim {
				r.Suppressed = report.Suppression{By: report.ByDirective, Reason: ignore.Reason}
			}
		}
	}
	at := slices.IndexFunc(b.list, func(other *report.Result) bool {
		return cmp.Or(cmp.Compare(other.Package, r.Package), cmp.Compare(other.Pos.Filename, r.Pos.Filename), cmp.Compare(other.Pos.Line, r.Pos.Line)) > 0
	})
	if at < 0 {
		at = len(b.list)
	}
	b.list, b.byPlace[placeOf(r.Pos)] = slices.Insert(b.list, at, r), r
	return r
}

// shortName returns F or T.F.
func shortName(fn *types.Func) string {
	recv := fn.Signature().Recv()
	if recv == nil {
		return fn.Name()
	}
	t := types.Unalias(recv.Type())
	if pointer, ok := t.(*types.Pointer); ok {
		t = types.Unalias(pointer.Elem())
	}
	return t.(*types.Named).Obj().Name() + "." + fn.Name()
}

// accuse changes one result by a finding, unless an earlier finding said as much.
func (b *book) accuse(old *report.Result, p *plan, f *finding, repro bool) bool {
	r := b.edit(old)
	if r.Entry != "" && (r.Verdict == report.Refuted || !f.certain()) {
		return false
	}
	story := p.tell(f)
	switch {
	case old.Verdict == report.Proved && !f.certain():
		b.warn(old, report.Warning{Pos: story.pos, Text: "POSSIBLE FAULT IN FAIRPROVE: this was proved, but " + story.brief()})
		return true
	case old.Verdict == report.Refuted && !f.certain():
		// The kernel's refutation stands, and gains a way in.
		trace := *cmp.Or(r.Trace, &report.Trace{})
		trace.Notes = append(slices.Clip(trace.Notes), "a client can bring it about: "+story.brief())
		r.Trace = &trace
	default:
		*r = report.Result{
			Package: r.Package, Func: r.Func, Claim: r.Claim, Pos: r.Pos, Implicit: r.Implicit, Seconds: r.Seconds, Dump: r.Dump, Automaton: r.Automaton,
			Suppressed: r.Suppressed, Generated: r.Generated,
			Verdict: report.Unknown, Suspect: !f.certain(), Call: story.call, Trace: story.trace, Reason: story.reason, ReasonPos: story.pos,
		}
		if f.certain() {
			r.Verdict = report.Refuted
		}
		if old.Verdict == report.Proved {
			b.warn(old, report.Warning{Pos: r.Pos, Text: "FAULT IN FAIRPROVE: this claim was proved, yet the run above never ends. Please report it, with this output."})
		}
	}
	if r.Entry = story.entry; repro {
		r.Repro, r.NoRepro = story.test(r), ""
	}
	return true
}
