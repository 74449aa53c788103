// Package driver checks all the claims of some packages: it asks the cache,
// loads what is left, spreads the claims over workers, and hands the results
// back in source order, whatever order they were found in.
package driver

import (
	"context"
	"hash/fnv"
	"regexp"
	"slices"
	"time"

	"github.com/fairprove/fairprove/internal/cache"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/verify"
)

// The time that one claim may take, unless Config.Timeout says otherwise.
const (
	DefaultTimeout = 10 * time.Second
	LoopsTimeout   = 8 * time.Second
)

// Config says what to check and how.
type Config struct {
	verify.Options
	All      bool           // add a `loops` claim for each function with a loop
	Run      *regexp.Regexp // only the functions whose name matches; nil for all
	Shard    Shard
	Timeout  time.Duration // for one claim; 0 for the defaults
	Jobs     int           // claims at once; 0 for one a processor
	Solver   string
	CacheDir string // "" for no cache
}

// A Shard is part Index, from 1, of Count disjoint parts. The zero Shard is the whole.
type Shard struct{ Index, Count int }

// selects reports whether f is to be checked. A function's shard depends only on its name.
func (cfg *Config) selects(f *program.Func) bool {
	if cfg.Run != nil && !cfg.Run.MatchString(f.Name) {
		return false
	}
	if cfg.Shard.Count == 0 {
		return true
	}
	h := fnv.New64a()
	h.Write([]byte(f.Package + "." + f.Name))
	return int(h.Sum64()>>8%uint64(cfg.Shard.Count)) == cfg.Shard.Index-1
}

// A Listener hears of a run as it goes, on the goroutine that called [Run]. Only Result is needed.
type Listener struct {
	Result   func(*report.Result) error // an error ends the run
	Warning  func(report.Warning)       // about a directive, whatever the claim
	Progress func(done, total int)      // counts the claims that the cache could not answer by package
}

// A part is the work on one named package.
type part struct {
	source *program.Source
	key    cache.Key
	entry  *packageEntry // from the cache, or nil
	claims []verify.Claim
}

// Run checks the claims of the named packages of sources. It returns an error if it could not do its job.
func Run(ctx context.Context, cfg Config, sources *program.Sources, listener Listener) error {
	probe := solver.NewSession(cfg.Solver)
	version, err := probe.Version(ctx)
	probe.Close()
	if err != nil {
		return err
	}
	r := &run{Config: cfg, listener: listener, store: openStore(&cfg, version, sources)}
	defer r.store.Trim()

	var parts []*part
	var missed []*program.Source
	for _, root := range sources.Roots {
		p := &part{source: root}
		if p.key, p.entry = r.store.lookUpPackage(root); p.entry == nil {
			missed = append(missed, root)
		}
		parts = append(parts, p)
	}
	if len(missed) > 0 {
		if err := r.load(ctx, sources, missed, parts); err != nil {
			return err
		}
	}
	return r.deliver(ctx, parts)
}

type run struct {
	Config
	listener Listener
	store    *store
	program  *program.Program
	verifier *verify.Verifier
}

// load type-checks the packages that the cache missed, and lists their claims.
func (r *run) load(ctx context.Context, sources *program.Sources, missed []*program.Source, parts []*part) (err error) {
	r.program, err = program.Check(ctx, &program.Sources{Roots: withVariants(sources.Roots, missed), Sizes: sources.Sizes})
	if err != nil && len(missed) < len(sources.Roots) {
		// A hint may name a claim of a package that was left out.
		r.program, err = program.Check(ctx, sources)
	}
	if err != nil {
		return err
	}
	r.verifier = verify.New(r.program, r.Options)

	open := map[*program.Source]*part{}
	for _, p := range parts {
		if p.entry == nil {
			open[p.source] = p
		}
	}
	var funcs []*program.Func
	for _, f := range r.program.Funcs {
		if open[f.Source] != nil && r.selects(f) {
			funcs = append(funcs, f)
		}
	}
	list := func(_ context.Context, _ int, f *program.Func) []verify.Claim { return r.verifier.Claims(f, r.All) }
	for i, claims := range inOrder(ctx, r.workers(len(funcs)), funcs, list, nil) {
		p := open[funcs[i].Source]
		p.claims = append(p.claims, claims...)
	}
	return ctx.Err()
}

// withVariants adds to missed the roots with the same paths, since a function belongs to the first variant that holds it.
func withVariants(roots, missed []*program.Source) []*program.Source {
	paths := map[string]bool{}
	for _, src := range missed {
		paths[src.Path] = true
	}
	return slices.DeleteFunc(slices.Clone(roots), func(src *program.Source) bool { return !paths[src.Path] })
}

// deliver checks the open claims, and tells the listener of all results in order.
func (r *run) deliver(ctx context.Context, parts []*part) error {
	var claims []verify.Claim
	for _, p := range parts {
		claims = append(claims, p.claims...)
	}
	next, stop := r.checkAll(ctx, claims)
	defer stop()

	warned := map[report.Warning]bool{} // a test variant repeats its package's
	for _, p := range parts {
		entry := p.entry
		if entry == nil {
			entry = r.newEntry(p)
		}
		for _, w := range entry.Warnings {
			if !warned[w] && r.listener.Warning != nil {
				r.listener.Warning(w)
			}
			warned[w] = true
		}
		for i := range len(entry.Results) + len(p.claims) {
			if p.entry == nil {
				_, result, ok := next()
				if !ok {
					return ctx.Err()
				}
				entry.Results = append(entry.Results, result)
			}
			if err := r.listener.Result(entry.Results[i]); err != nil {
				return err
			}
		}
		if p.entry == nil {
			r.store.putPackage(p.key, entry)
		}
	}
	return ctx.Err()
}

// newEntry starts the cache entry of a package that was loaded.
func (r *run) newEntry(p *part) *packageEntry {
	entry := &packageEntry{Automata: r.program.Automata(p.source)}
	for _, w := range r.program.Warnings {
		if slices.ContainsFunc(p.source.Files, func(f program.File) bool { return f.Name == w.Pos.Filename }) {
			entry.Warnings = append(entry.Warnings, report.Warning{Pos: w.Pos, Text: w.Msg})
		}
	}
	return entry
}
