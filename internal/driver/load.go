package driver

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/verify"
)

// loadInBounds is load, but does not wait for the type checker, which cannot be stopped, once ctx or the memory has run out.
func (r *run) loadInBounds(ctx context.Context, sources *program.Sources, parts []*part) error {
	ctx, stop := r.Memory.watch(ctx)
	defer stop()
	loaded := make(chan error, 1)
	go func() { loaded <- r.load(ctx, sources, parts) }()
	var err error
	select {
	case err = <-loaded:
	case <-ctx.Done():
		err = ctx.Err()
	}
	if context.Cause(ctx) == errMemory {
		return r.Memory.tooSmallForPackages()
	}
	return err
}

// load type-checks the packages that the cache missed, and lists their claims.
func (r *run) load(ctx context.Context, sources *program.Sources, parts []*part) (err error) {
	open := map[*program.Source]*part{}
	for _, p := range parts {
		if p.entry == nil {
			open[p.source] = p
		}
	}
	if len(open) == 0 {
		return nil
	}
	sources.AllDrivers, sources.Fingerprints = r.Auto, r.store.byClaim
	for {
		r.program, err = check(ctx, sources, open)
		faults, ok := errors.AsType[program.Errors](err)
		if !ok || !r.KeepGoing || !sources.Drop(faults) {
			break
		}
	}
	if err != nil {
		return err
	}
	r.verifier = verify.New(r.program, r.Options)

	var funcs []*program.Func
	for _, f := range slices.Concat(r.program.Funcs, r.program.Types) {
		if open[f.Source] != nil && r.selects(f) {
			funcs = append(funcs, f)
		}
	}
	slices.SortStableFunc(funcs, func(a, b *program.Func) int { return cmp.Compare(a.Start(), b.Start()) })
	list := func(_ context.Context, _ int, f *program.Func) []verify.Claim {
		claims := r.verifier.Claims(f, r.All, cmp.Or(r.Timeout, WrittenBudget)+grace)
		if r.Auto {
			claims = append(claims, r.verifier.Implied(f, claims)...)
		}
		return claims
	}
	for i, claims := range inOrder(ctx, r.workers(len(funcs)), funcs, list, nil) {
		p := open[funcs[i].Source]
		p.claims = append(p.claims, claims...)
		p.warnings = append(p.warnings, r.idleIgnores(funcs[i], claims)...)
	}
	return ctx.Err()
}

// check type-checks the open packages. It takes their variants too, since a function belongs to the first variant that holds it.
func check(ctx context.Context, sources *program.Sources, open map[*program.Source]*part) (*program.Program, error) {
	paths := map[string]bool{}
	for src := range open {
		paths[src.Path] = true
	}
	needed := *sources
	needed.Roots = slices.DeleteFunc(slices.Clone(sources.Roots), func(src *program.Source) bool { return !paths[src.Path] })
	p, err := program.Check(ctx, &needed)
	if err != nil && len(needed.Roots) < len(sources.Roots) {
		// A hint may name a claim of a package that was left out.
		return program.Check(ctx, sources)
	}
	return p, err
}
