package mutant

import (
	"context"
	_ "embed"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/tools/go/packages"

	"github.com/fairprove/fairprove/internal/oracle/harness"
)

// These packages have loops and quick tests, and import nothing internal, so they build outside the standard library.
var paths = strings.Fields(`text/scanner container/heap container/list container/ring encoding/ascii85 encoding/base32
	encoding/csv encoding/hex encoding/pem encoding/xml go/build/constraint go/doc/comment go/token html
	mime/quotedprintable net/mail regexp/syntax text/tabwriter text/template/parse unicode/utf8`)

const sample = 30

//go:embed testdata/watch.txt
var watchText string

func TestSpinningMutantsAreNotProved(t *testing.T) {
	run := harness.Start(t, sample)
	random := rand.New(rand.NewPCG(run.Seed, 0))
	// The seed picks the first package, and the next ones follow until there are enough mutants.
	for i, left := 0, run.Count; i < len(paths) && left > 0; i++ {
		p := load(t, paths[(run.Seed-1+uint64(i))%uint64(len(paths))])
		random.Shuffle(len(p.mutants), func(i, j int) { p.mutants[i], p.mutants[j] = p.mutants[j], p.mutants[i] })
		p.mutants = p.mutants[:min(left, len(p.mutants))]
		left -= len(p.mutants)
		t.Logf("%s: %d mutants", p.PkgPath, len(p.mutants))
		for function, mutants := range p.spinners(t, run) {
			p.check(t, run, function, mutants)
		}
	}
	run.Require("mutants that spin")
}

// A pkg is a package of the standard library.
type pkg struct {
	*packages.Package
	files   []*harness.Source
	mutants []mutant
	watches map[*harness.Source][]harness.Edit
}

func load(t *testing.T, path string) *pkg {
	loaded, err := packages.Load(&packages.Config{Mode: packages.LoadSyntax}, path)
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatalf("cannot load %s: %v", path, err)
	}
	p := &pkg{Package: loaded[0], watches: map[*harness.Source][]harness.Edit{}}
	for _, syntax := range p.Syntax {
		file := harness.ReadSource(t, p.Fset, syntax)
		p.files = append(p.files, file)
		p.mutate(file)
	}
	return p
}

// build compiles the package's tests with all its mutants, and returns the binary.
func (p *pkg) build(t *testing.T) string {
	dir := harness.Module(t, harness.Latest)
	for _, file := range p.files {
		edits := p.watches[file]
		for _, m := range p.mutants {
			if m.file == file {
				edits = append(edits, m.switched...)
			}
		}
		harness.Write(t, filepath.Join(dir, filepath.Base(file.Path)), file.With(edits...))
	}
	harness.Write(t, filepath.Join(dir, "mutant.go"), strings.Replace(watchText, "PACKAGE", p.Name, 1))
	tests, _ := filepath.Glob(filepath.Join(p.Dir, "*_test.go"))
	ownImport := regexp.MustCompile(`(?m)^(\t|import )(\. )?"` + p.PkgPath + `"$`)
	for _, path := range tests {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		// Examples are left out since they mix the package's types with those of others, which use the original.
		if !strings.Contains(string(text), `"internal/`) && !strings.HasPrefix(filepath.Base(path), "example") {
			harness.Write(t, filepath.Join(dir, filepath.Base(path)), ownImport.ReplaceAllString(string(text), `$1$2"`+harness.ModulePath+`"`))
		}
	}
	harness.Go(t, dir, "test", "-c", "-vet=off", "-ldflags=-s -w", "-o", "tests.exe")
	return filepath.Join(dir, "tests.exe")
}

var endless = regexp.MustCompile(`(?m)^mutant (spins|counts on) in (\S+)$`)

// spinners runs the package's tests on each mutant, and returns those that spin, by the function in which they do.
func (p *pkg) spinners(t *testing.T, run *harness.Run) map[string][]mutant {
	binary := p.build(t)
	test := func(id int, limit time.Duration) ([]byte, error) {
		ctx, cancel := context.WithTimeout(t.Context(), limit)
		defer cancel()
		cmd := exec.CommandContext(ctx, binary, "-test.short")
		cmd.Dir, cmd.Env = p.Dir, append(os.Environ(), "MUTANT="+strconv.Itoa(id)) // the tests read their testdata
		return cmd.Output()
	}
	start := time.Now()
	if out, err := test(0, time.Minute); err != nil {
		t.Fatalf("the tests of %s fail with no mutant: %v\n%s", p.PkgPath, err, out)
	}
	limit := time.Second + 3*time.Since(start)

	endings := make([][][]byte, len(p.mutants))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, m := range p.mutants {
		group.Go(func() error {
			out, _ := test(m.id, limit) // most mutants fail some test
			endings[i] = endless.FindSubmatch(out)
			return nil
		})
	}
	group.Wait()

	spinners := map[string][]mutant{}
	for i, ending := range endings {
		run.Note("programs")
		if ending == nil {
			continue
		}
		if function := string(ending[2]); string(ending[1]) == "spins" {
			run.Note("mutants that spin")
			spinners[function] = append(spinners[function], p.mutants[i])
		} else {
			run.Note("mutants that count on, and are not judged")
		}
	}
	return spinners
}

// check asks for the claim loops of one function, in a copy of the package for each mutant.
func (p *pkg) check(t *testing.T, run *harness.Run, function string, mutants []mutant) {
	dir, findings := harness.Module(t, harness.Latest), map[string]harness.Finding{}
	for _, m := range mutants {
		at := p.Fset.Position(m.at)
		f := harness.Finding{
			Name: fmt.Sprint("mutant", p.Name, m.id), Version: harness.Latest, Flags: "-all", Func: function, Want: harness.Refuted,
			Why: fmt.Sprintf("%s is proved, and spins once %s/%s:%d %s", function, p.PkgPath, filepath.Base(at.Filename), at.Line, m.what),
		}
		for _, file := range p.files {
			text := file.Text
			if file == m.file {
				text = file.With(m.plain...)
			}
			f.Files = append(f.Files, text)
			harness.Write(t, filepath.Join(dir, f.Name, filepath.Base(file.Path)), text)
		}
		findings[harness.ModulePath+"/"+f.Name] = f
	}
	results, err := run.Check(dir, "-all", "-run", "^"+regexp.QuoteMeta(function)+"$", "./...")
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range results {
		f := findings[r.Package]
		if r.Fault() {
			f.Why = r.Reason
		}
		if r.Fault() || r.Verdict == harness.Proved {
			run.Contradict(f)
		} else {
			run.Note("spinning mutants that are " + string(r.Verdict))
		}
	}
}
