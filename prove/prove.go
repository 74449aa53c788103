// Package prove decides claims about Go code, as the fairprove command does,
// and compares Büchi automata by simulation, as fairsim does.
// Every proof has passed the same small kernel.
//
// [Packages] checks whole packages. [System] puts a formula of your own to
// one function from package extract, with no directive in the source.
package prove

import (
	"context"
	"errors"
	"path/filepath"
	"regexp"
	"time"

	"github.com/fairprove/fairprove/internal/baseline"
	"github.com/fairprove/fairprove/internal/check"
	"github.com/fairprove/fairprove/internal/driver"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/hunt"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/since"
	"github.com/fairprove/fairprove/internal/verify"
)

// Config says where and how to check. The zero Config does what the command does with no flags, but keeps no cache.
// Each field but Dir stands for the flag of the same name, or of the one given.
type Config struct {
	Dir     string        // where patterns are resolved; "" is the current folder
	All     bool          // also claim of each function with a loop that its loops end
	Timeout time.Duration // for one claim; 0 for the default
	Solver  string        // the Z3 to run; "" for z3 on PATH

	Auto bool // as All, and also look for leaks, deadlocks and loops that do not stop
	// Hunt, if not 0, is as All, and then compiles the packages and runs their code for this long, to find inputs that hang.
	Hunt time.Duration

	Run   *regexp.Regexp // only the functions whose name, F or T.F, matches; nil for all
	Tags  string         // build tags, separated by commas
	Tests bool           // -test: include test files
	Since string         // only the claims that rest on code which differs from this git revision

	Strict   bool   // count run-time errors as panics, and let outside code write all escaped memory
	Explain  bool   // add each proof to Result.Details
	Jobs     int    // -j: claims at once; 0 for one a processor
	Baseline string // a file whose findings do not fail; a relative name starts at Dir
	Cache    string // a folder in which to keep results between calls; a relative name starts at Dir
}

func (c Config) validate() error {
	if c.Timeout < 0 || c.Hunt < 0 || c.Jobs < 0 {
		return errors.New("prove: Timeout, Hunt and Jobs must not be negative")
	}
	return nil
}

// path resolves a name in Dir, and keeps "" for none.
func (c Config) path(name string) string {
	if name == "" || filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(c.Dir, name)
}

func (c Config) changes(ctx context.Context) (*program.Changes, error) {
	dir, err := filepath.Abs(c.Dir)
	if err != nil {
		return nil, err
	}
	return since.Changes(ctx, dir, c.Since)
}

// Packages decides the claims of the packages that patterns name, and returns the results in source order.
// It fails if a package does not compile, an annotation is faulty, or Z3 cannot be run.
// If only the hunt fails, it returns the results along with the error.
func Packages(ctx context.Context, c Config, patterns ...string) ([]Result, error) {
	err := c.validate()
	var known baseline.Baseline
	if err == nil && c.Baseline != "" {
		known, err = baseline.Read(c.path(c.Baseline))
	}
	if err != nil {
		return nil, err
	}
	load := program.Config{Dir: c.Dir, Patterns: patterns, Tags: c.Tags, Tests: c.Tests}
	sources, err := program.List(ctx, load)
	if err == nil && c.Since != "" {
		sources.Changes, err = c.changes(ctx)
	}
	if err != nil {
		return nil, err
	}

	var results []Result
	text := &report.Text{Explain: c.Explain}
	collect := func(original *report.Result) error {
		r := *original // the cache is yet to keep the original
		known.Suppress(&r)
		results = append(results, newResult(&r, text))
		return nil
	}
	proving := driver.Config{
		Options: verify.Options{Infer: true, Strict: c.Strict, Auto: c.Auto, Explain: c.Explain},
		All:     c.All || c.Auto || c.Hunt > 0, Run: c.Run, Timeout: c.Timeout, Jobs: c.Jobs, Solver: c.Solver, CacheDir: c.path(c.Cache),
	}
	_, err = check.Run(ctx, proving, hunt.Config{Duration: c.Hunt, Load: load}, sources, driver.Listener{Result: collect})
	if err != nil && c.Hunt == 0 {
		return nil, err
	}
	return results, err
}
