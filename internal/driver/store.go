package driver

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"go/token"
	"go/types"
	"io"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/cache"
	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/ts"
	"github.com/fairprove/fairprove/internal/verify"
)

// A store uses the cache at two levels. A package's entry stands while the text
// of the package and of all that it imports does, and spares even the type
// checker. Failing that, a claim's entry stands while its function lowers to
// the same transition systems, and spares the prover. An unknown claim has an entry that spares the extractor too: see undecided.go.
type store struct {
	*cache.Cache
	setting   cache.Key // the tool, the solver and the flags that bear on a verdict
	budget    cache.Key // those that say when to give up
	selection cache.Key // the flags that choose claims
	sources   map[*program.Source]cache.Key
	libraries map[*program.Source]cache.Key // all of that but the Go files of the main module
	byClaim   bool
	repro     bool // a test depends on declarations that no system shows, so it is kept only with its package
}

type packageEntry struct {
	Automata []program.File // the key cannot cover these: only the parser knows their names
	Warnings []report.Warning
	Results  []*report.Result
}

type claimEntry struct {
	Systems []lowering
	Result  *report.Result
}

// A lowering is a request to the extractor, with the hashes of its answer.
type lowering struct {
	Request         lower.Request
	Content, Places cache.Key
}

func openStore(cfg *Config, solverVersion string, sources *program.Sources) *store {
	s := &store{Cache: cache.Open(cfg.CacheDir)}
	if s.Cache == nil {
		return s
	}
	tool, err := hashExecutable()
	if err != nil {
		return &store{}
	}
	_, solverArguments, _ := strings.Cut(cfg.Solver, " -")
	sizes := []int64{sources.Sizes.Sizeof(types.Typ[types.Int]), sources.Sizes.Alignof(types.Typ[types.Int64])}
	options := cfg.Options
	options.Repro = false
	s.setting = cache.KeyOf(tool, solverVersion, solverArguments, options, sizes)
	s.budget = cache.KeyOf(cfg.Timeout, cfg.Budget)
	s.selection = cache.KeyOf(s.budget, cfg.All, fmt.Sprint(cfg.Run), cfg.Shard, cfg.Repro, sources.Changes)
	s.byClaim, s.repro = true, cfg.Repro
	s.sources, s.libraries = map[*program.Source]cache.Key{}, map[*program.Source]cache.Key{}
	for _, src := range sources.All() {
		imports, libraries := map[string]cache.Key{}, map[string]cache.Key{}
		for path, imported := range src.Imports {
			imports[path], libraries[path] = s.sources[imported], s.libraries[imported]
		}
		own := *src
		own.Imports, own.Dir = nil, "" // the names of the files say where it is
		s.sources[src] = cache.KeyOf(own, imports)
		if s.libraries[src] = s.sources[src]; src.Main {
			own.Files = nil
			s.libraries[src] = cache.KeyOf(own, libraries)
		}
	}
	// Which claims are left for a package depends on its test variant, which comes just before it.
	for i, src := range sources.Roots {
		if i > 0 && sources.Roots[i-1].Path == src.Path {
			s.sources[src] = cache.KeyOf(s.sources[src], s.sources[sources.Roots[i-1]])
		}
	}
	return s
}

// hashExecutable stands for the version of the tool, which a build from a changed tree would not show.
func hashExecutable() ([]byte, error) {
	name, err := os.Executable()
	if err != nil {
		return nil, err
	}
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	sum := sha256.New()
	_, err = io.Copy(sum, f)
	return sum.Sum(nil), err
}

func (s *store) lookUpPackage(src *program.Source) (cache.Key, *packageEntry) {
	key := cache.KeyOf("package", s.setting, s.selection, s.sources[src])
	entry := cache.Get[packageEntry](s.Cache, key)
	if entry == nil {
		return key, nil
	}
	for _, file := range entry.Automata {
		if text, err := os.ReadFile(file.Name); err != nil || !bytes.Equal(text, file.Text) {
			return key, nil
		}
	}
	for _, r := range entry.Results {
		r.Seconds = 0
	}
	return key, entry
}

func (s *store) putPackage(key cache.Key, entry *packageEntry) {
	if !slices.ContainsFunc(entry.Results, func(r *report.Result) bool { return r.Transient }) {
		cache.Put(s.Cache, key, entry)
	}
}

// claimKey covers what a verdict depends on besides the systems: the claim, and the function with its directives.
func (s *store) claimKey(claim verify.Claim) cache.Key {
	f := claim.Func
	var automaton *buchi.Automaton
	if claim.Written != nil {
		automaton = claim.Written.Automaton
	}
	return cache.KeyOf("claim", s.setting, f.Package, f.Name, f.Text, claim.Name, automaton, claim.Convention)
}

func hashAnswer(system *ts.System, err error) (content, places cache.Key) {
	return cache.KeysOf(system, fmt.Sprint(err))
}

var namesAPlace = regexp.MustCompile(`:\d|lines? \d`)

// movable reports whether r holds no source position but its own, and so stays true when code is only moved.
func movable(r *report.Result) bool {
	rest := *r
	rest.Package, rest.Func, rest.Claim, rest.Pos, rest.Implicit = "", "", "", token.Position{}, false
	rest.Verdict, rest.Seconds, rest.Rule, rest.Assumes, rest.Condition = "", 0, "", nil, ""
	rest.Pins, rest.Routine = nil, false
	return reflect.ValueOf(rest).IsZero() && !slices.ContainsFunc(r.Assumes, namesAPlace.MatchString)
}

func (s *store) lookUpClaim(ctx context.Context, v *verify.Verifier, claim verify.Claim) *report.Result {
	if !s.byClaim {
		return nil
	}
	entry := cache.Get[claimEntry](s.Cache, s.claimKey(claim))
	if entry == nil || s.repro && entry.Result.Verdict == report.Refuted {
		return nil
	}
	mayMove := movable(entry.Result)
	if !mayMove && entry.Result.Pos != claim.Pos {
		return nil
	}
	for _, before := range entry.Systems {
		content, places := hashAnswer(v.Lower(ctx, claim.Func, before.Request))
		if content != before.Content || !mayMove && places != before.Places {
			return nil
		}
	}
	entry.Result.Pos = claim.Pos
	return entry.Result
}

// A record notes the systems that one check asks for.
type record struct {
	*store
	verifier *verify.Verifier
	claim    verify.Claim
	systems  []lowering
}

func (s *store) record(v *verify.Verifier, claim verify.Claim) *record {
	return &record{store: s, verifier: v, claim: claim}
}

func (r *record) lower(ctx context.Context, request lower.Request) (*ts.System, error) {
	system, err := r.verifier.Lower(ctx, r.claim.Func, request)
	if r.byClaim {
		content, places := hashAnswer(system, err)
		r.systems = append(r.systems, lowering{request, content, places})
	}
	return system, err
}

func (r *record) put(result *report.Result) {
	if r.byClaim && len(r.systems) > 0 && !result.Shared {
		kept := *result
		kept.Repro, kept.NoRepro = "", ""
		cache.Put(r.Cache, r.claimKey(r.claim), &claimEntry{r.systems, &kept})
	}
}
