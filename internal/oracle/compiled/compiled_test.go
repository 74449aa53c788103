package compiled

import (
	"fmt"
	"go/format"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fairprove/fairprove/internal/oracle/harness"
)

// Batches take turns at these language versions.
// Go 1.21 changed panic(nil), 1.22 the variables of loops, and 1.23 timers.
var versions = []string{harness.Latest, "1.20", harness.Latest, "1.22", harness.Latest, "1.21"}

const (
	sample    = 12
	batchSize = 150 // programs in one package and one binary
)

func TestVerdictsAgreeWithRuns(t *testing.T) {
	g, err := readGrammar()
	if err != nil {
		t.Fatal(err)
	}
	r := harness.Start(t, sample)
	seeds, size := rand.New(rand.NewPCG(r.Seed, 0)), min(batchSize, (r.Count+1)/2)
	for batch := 0; batch*size < r.Count; batch++ {
		version := versions[batch%len(versions)]
		b := bench{t, r, version, g.at(version)}
		recipes := make([]recipe, min(size, r.Count-batch*size))
		for i := range recipes {
			recipes[i].seed = seeds.Uint64()
			r.Note("programs")
		}
		for _, c := range b.shrink(b.try(recipes, nil, r.Note)) {
			r.Contradict(c.finding(version))
		}
	}
	r.Require("proofs that the runs bear out")
	r.Require("refutations that a run bears out")
}

// A bench tries programs of one language version.
type bench struct {
	t       *testing.T
	run     *harness.Run
	version string
	grammar grammar
}

// A contradiction is a verdict that the runs of a program gainsay, or an internal error.
type contradiction struct {
	*program
	claim claim
	got   harness.Result
	want  harness.Verdict
}

// try runs and checks programs, and returns the first contradiction of each. With only, it asks just the claim of that name.
func (b bench) try(recipes []recipe, only func(recipe) string, note func(string)) []contradiction {
	var programs []*program
	for i, r := range recipes {
		programs = append(programs, b.grammar.generate(i, r))
	}
	runs := execute(b.t, b.version, programs)
	claims := make([][]claim, len(programs))
	var text strings.Builder
	for i, p := range programs {
		claims[i] = slices.DeleteFunc(p.claims(runs[i]), func(c claim) bool {
			return c.truth(p, runs[i]) == "" || only != nil && only(p.recipe) != c.name
		})
		if len(claims[i]) == 0 {
			note("programs whose runs settle no claim")
		} else {
			text.WriteString(p.checked(claims[i]))
		}
	}
	results := b.check(text.String())

	var found []contradiction
	for i, p := range programs {
		first := true
		for _, c := range claims[i] {
			got, want := results[p.name+" "+c.name], c.truth(p, runs[i])
			switch {
			case got.Verdict == "" && c.name == "loops": // it has no loop
			case got.Verdict == "":
				b.t.Errorf("no verdict on %s of\n%s", c.name, p.checked(claims[i]))
			case got.Verdict == want && want == harness.Proved:
				note("proofs that the runs bear out")
			case got.Verdict == want:
				note("refutations that a run bears out")
			case !got.Decided() && !got.Fault():
				note("claims left undecided")
			case first:
				found, first = append(found, contradiction{p, c, got, want}), false
			}
		}
	}
	return found
}

// check returns the results on some programs, by function and claim.
func (b bench) check(decls string) map[string]harness.Result {
	dir := harness.Module(b.t, b.version)
	text, err := format.Source([]byte(file("programs", decls)))
	if err != nil {
		b.t.Fatal(err)
	}
	harness.Write(b.t, filepath.Join(dir, "programs.go"), string(text))
	results, err := b.run.Check(dir, "-all", "-run", `^P\d+$`)
	if err != nil {
		b.t.Fatal(err)
	}
	byName := map[string]harness.Result{}
	for _, r := range results {
		byName[r.Func+" "+r.Claim] = r
	}
	return byName
}

func (c contradiction) finding(version string) harness.Finding {
	f := harness.Finding{
		Name: fmt.Sprintf("compiled%08x", uint32(c.seed)), Version: version,
		Files: []string{file("programs", c.checked([]claim{c.claim}))}, Func: c.name, Want: c.want,
		Why: fmt.Sprintf("%s is %s, against the compiled runs", c.claim.name, c.got.Verdict),
	}
	if c.got.Fault() {
		f.Why = c.got.Reason
	}
	if c.claim.name == "loops" {
		f.Flags = "-all"
	}
	return f
}
