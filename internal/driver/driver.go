// Package driver checks all the claims of some packages: it asks the cache,
// loads what is left, spreads the claims over workers, and hands the results
// back in source order, whatever order they were found in.
package driver

import (
	"cmp"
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

// Unless Config.Timeout says otherwise, a claim gets as much counted work as takes about so long on an idle machine.
const (
	WrittenBudget    = 10 * time.Second
	ConventionBudget = 2 * time.Second
	LoopsBudget      = 1500 * time.Millisecond
	// DefaultTimeout is then only a backstop.
	DefaultTimeout = time.Minute
)

// Config says what to check and how.
type Config struct {
	verify.Options
	All      bool           // add a `loops` claim for each function with a loop
	Run      *regexp.Regexp // only the functions whose name matches; nil for all
	Shard    Shard
	Timeout  time.Duration // for one claim, by its count of work and by the clock; 0 for the defaults
	Budget   time.Duration // if not 0, the counted work for one claim, whatever the clock
	Jobs     int           // claims at once; 0 for one a processor
	Memory   Memory        // for the whole process, so only for one that does nothing else
	Solver   string
	CacheDir string // "" for no cache
	// KeepGoing has packages with faults dropped from the sources, as long as there are others to check.
	KeepGoing bool
}

// A Shard is part Index, from 1, of Count disjoint parts. The zero Shard is the whole.
type Shard struct{ Index, Count int }

// selects reports whether f is to be checked. A function's shard depends only on its name.
func (cfg *Config) selects(f *program.Func) bool {
	if f.Unchanged || cfg.Run != nil && !cfg.Run.MatchString(f.Name) {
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
	source   *program.Source
	key      cache.Key
	entry    *packageEntry // from the cache, or nil
	claims   []verify.Claim
	warnings []report.Warning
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
	defer cfg.Memory.enforce()()

	var parts []*part
	for _, root := range sources.Roots {
		p := &part{source: root}
		p.key, p.entry = r.store.lookUpPackage(root)
		parts = append(parts, p)
	}
	if err := r.loadInBounds(ctx, sources, parts); err != nil {
		return err
	}
	return r.deliver(ctx, slices.DeleteFunc(parts, func(p *part) bool { return slices.Contains(sources.Dropped, p.source.ID) }))
}

type run struct {
	Config
	listener Listener
	store    *store
	program  *program.Program
	verifier *verify.Verifier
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
				_, answer, ok := next()
				if !ok || answer.err != nil {
					return cmp.Or(answer.err, ctx.Err())
				}
				r.suppress(p.claims[i], answer.Result)
				entry.Results = append(entry.Results, answer.Result)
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
	entry := &packageEntry{Automata: r.program.Automata(p.source), Warnings: p.warnings}
	for _, w := range r.program.Warnings {
		if slices.ContainsFunc(p.source.Files, func(f program.File) bool { return f.Name == w.Pos.Filename }) {
			entry.Warnings = append(entry.Warnings, report.Warning{Pos: w.Pos, Text: w.Msg})
		}
	}
	return entry
}
