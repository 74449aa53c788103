// Package vet runs the driver on one package of an analysis pass.
//
// A pass sees its imports only as types, and shares its syntax with other
// analyzers, whereas the extractor follows calls and writes markers into the
// syntax. So each package exports, as a fact, where the source of it and of all
// its imports lies, and a package with claims loads a copy of its own from there.
package vet

import (
	"context"
	"errors"
	"fmt"
	"go/ast"
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/fairprove/fairprove/internal/cache"
	"github.com/fairprove/fairprove/internal/driver"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/report"
)

type checker struct {
	config driver.Config
	cache  string
	hints  bool

	baseline, since string

	factsOnly bool // the driver will discard the diagnostics
	replayed  bool // the driver will cache them, by the Go source alone
}

// New returns the analyzer, with flags of its own.
func New() *analysis.Analyzer { return (&checker{replayed: underGoVet()}).analyzer() }

func (c *checker) analyzer() *analysis.Analyzer {
	a := &analysis.Analyzer{
		Name:      "fairprove",
		Doc:       "prove //fair: claims of termination and liveness\n\nIt reports each claim that is refuted or unknown, and each faulty annotation.",
		Run:       c.run,
		FactTypes: []analysis.Fact{new(manifest)},
	}
	a.Flags.BoolVar(&c.config.All, "loops", false, "also report hangs in functions with no annotations, as fairprove -all does")
	a.Flags.BoolVar(&c.config.Auto, "auto", false, "also report leaks, deadlocks and hangs in code with no annotations, as fairprove -auto does")
	a.Flags.BoolVar(&c.config.Strict, "strict", false, "count run-time errors as panics, and let the environment write all escaped memory")
	a.Flags.BoolVar(&c.config.Infer, "infer", true, "search for invariants and ranks; otherwise use hints only")
	a.Flags.BoolVar(&c.hints, "hints", false, "also report the hints and conditions that were inferred, with fixes that write them")
	a.Flags.DurationVar(&c.config.Timeout, "timeout", 0, "time for one claim (default: about "+driver.WrittenBudget.String()+" of counted work)")
	a.Flags.StringVar(&c.config.Solver, "solver", "z3", "the command that runs Z3")
	a.Flags.StringVar(&c.cache, "cache", "", `where results are kept between runs, or "off"`)
	a.Flags.StringVar(&c.baseline, "baseline", "", "do not report the findings in this file, which is looked for from each package's folder upwards")
	a.Flags.StringVar(&c.since, "since", "", "check only the claims that rest on code which differs from this git revision")
	return a
}

func (c *checker) run(pass *analysis.Pass) (any, error) {
	m, own, err := describe(pass)
	if err != nil {
		return nil, err
	}
	pass.ExportPackageFact(m)
	annotated := func(file *ast.File) bool { return program.Annotated(pass.Fset, file) }
	if c.factsOnly || !own.Main || !c.config.All && !c.config.Auto && !slices.ContainsFunc(pass.Files, annotated) {
		return nil, nil
	}
	root, err := m.load(own)
	if err != nil {
		return nil, err
	}
	known, err := c.readBaseline(own.Dir)
	if err != nil {
		return nil, err
	}
	changes, err := c.changes(own.Dir)
	if err != nil {
		return nil, err
	}

	config := c.config
	config.CacheDir = cache.Dir(c.cache)
	config.All = config.All || config.Auto
	config.Explain = c.hints
	config.Jobs = 1 // the build system runs packages side by side
	r := &reporter{pass: pass, files: own.Files, known: known, hints: c.hints, replayed: c.replayed, said: map[report.Warning]bool{}}
	if c.replayed {
		r.reportUnseenAutomata()
	}
	err = driver.Run(context.Background(), config, &program.Sources{Roots: []*program.Source{root}, Sizes: pass.TypesSizes, Changes: changes},
		driver.Listener{Result: r.result, Warning: r.warning})
	if faults, ok := errors.AsType[program.Errors](err); ok {
		for _, f := range faults {
			r.report(f.Pos, f.Msg)
		}
		return nil, nil
	}
	if err != nil && c.replayed {
		err = fmt.Errorf("%w\n\t%s", err, replayNote)
	}
	return nil, err
}
