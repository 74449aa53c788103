package disguise

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fairprove/fairprove/internal/oracle/carrier"
	"github.com/fairprove/fairprove/internal/oracle/harness"
)

const (
	sample    = 12
	roundSize = 200 // functions that are disguised in one copy of testprogs
)

func TestDisguisesKeepVerdicts(t *testing.T) {
	run := harness.Start(t, sample)
	corpus := loadCorpus(t, run.Root)
	for number, left := 0, run.Count; left > 0; number++ {
		r := &round{t: t, run: run, number: number, how: map[*subject]string{}, texts: map[*harness.Source]string{}}
		r.rewrite(corpus, min(left, roundSize))
		if len(r.how) == 0 {
			t.Fatal("nothing can be disguised")
		}
		r.check(corpus)
		left -= len(r.how)
	}
	run.Require("verdicts kept")
}

// A round is one copy of testprogs, with some functions in disguise.
type round struct {
	t      *testing.T
	run    *harness.Run
	number int
	how    map[*subject]string
	texts  map[*harness.Source]string
}

// random returns the choices about one thing. They do not depend on what else is in testprogs.
func (r *round) random(about string) *rand.Rand {
	hash := fnv.New64a()
	fmt.Fprint(hash, r.number, about)
	return rand.New(rand.NewPCG(r.run.Seed, hash.Sum64()))
}

// rewrite disguises count functions. In one package of ten, the disguise is new names.
func (r *round) rewrite(corpus []*pkg, count int) {
	var subjects []*subject
	turn := map[*subject]uint64{}
	for _, p := range corpus {
		for _, s := range p.subjects {
			subjects, turn[s] = append(subjects, s), r.random("turn"+p.PkgPath+s.name()).Uint64()
		}
	}
	slices.SortFunc(subjects, func(a, b *subject) int { return cmp.Compare(turn[a], turn[b]) })

	renamed, disguised := map[*pkg][]*subject{}, map[*harness.Source][]*disguiser{}
	for _, s := range subjects {
		if len(r.how) == count {
			break
		}
		if r.random(s.pkg.PkgPath).IntN(10) == 0 {
			renamed[s.pkg], r.how[s] = append(renamed[s.pkg], s), "new names"
		} else if d := disguise(s, r.random(s.pkg.PkgPath+s.name())); len(d.edits) > 0 {
			disguised[s.file], r.how[s] = append(disguised[s.file], d), strings.Join(d.how, " and ")
		}
	}
	for p, subjects := range renamed {
		for file, edits := range p.rename(subjects, r.random("names"+p.PkgPath)) {
			r.texts[file] = file.With(edits...)
		}
	}
	for file, disguisers := range disguised {
		r.texts[file] = merge(file, disguisers)
	}
}

// merge returns a file with its disguises, and the imports and declarations that they need.
func merge(file *harness.Source, disguisers []*disguiser) string {
	var edits []harness.Edit
	var imports []string
	for _, d := range disguisers {
		edits, imports = append(append(edits, d.edits...), harness.Insert(file.FileEnd, "\n"+d.decls)), append(imports, d.imports...)
	}
	slices.Sort(imports)
	for _, spec := range file.Imports {
		imports = slices.DeleteFunc(imports, func(name string) bool { return name == harness.ImportName(spec) })
	}
	return file.With(append(edits, harness.Insert(file.Name.End(), "\n"+carrier.Imports(slices.Compact(imports))))...)
}

// module writes the copy. It has fairprove's own go.mod, so that the same modules can be imported.
func (r *round) module() string {
	dir := r.t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "testprogs"), os.DirFS(filepath.Join(r.run.Root, "testprogs"))); err != nil {
		r.t.Fatal(err)
	}
	for _, name := range []string{"go.mod", "go.sum"} {
		text, err := os.ReadFile(filepath.Join(r.run.Root, name))
		if err != nil {
			r.t.Fatal(err)
		}
		harness.Write(r.t, filepath.Join(dir, name), string(text))
	}
	for file, text := range r.texts {
		harness.Write(r.t, filepath.Join(dir, strings.TrimPrefix(file.Path, r.run.Root)), text)
	}
	return dir
}

// check runs the command once for each set of flags.
func (r *round) check(corpus []*pkg) {
	dir, byFlags := r.module(), map[string][]*subject{}
	for _, p := range corpus {
		for _, s := range p.subjects {
			if r.how[s] != "" {
				byFlags[p.flags] = append(byFlags[p.flags], s)
			}
		}
	}
	for flags, subjects := range byFlags {
		var names, paths []string
		for _, s := range subjects {
			names, paths = append(names, s.name()), append(paths, s.pkg.PkgPath)
		}
		results, err := r.run.Check(dir, slices.Concat(strings.Fields(flags), []string{"-run", "^(" + strings.Join(names, "|") + ")$"}, slices.Compact(paths))...)
		if err != nil {
			r.t.Fatal(err)
		}
		for _, s := range subjects {
			r.judge(s, slices.DeleteFunc(slices.Clone(results), func(c harness.Result) bool { return c.Package != s.pkg.PkgPath || c.Func != s.name() }))
		}
	}
}

// judge compares the results on a function with its label, which is the worst verdict among its claims.
func (r *round) judge(s *subject, results []harness.Result) {
	r.run.Note("programs")
	var got harness.Verdict
	if slices.ContainsFunc(results, func(c harness.Result) bool { return c.Verdict == harness.Refuted }) {
		got = harness.Refuted
	} else if len(results) > 0 && !slices.ContainsFunc(results, func(c harness.Result) bool { return c.Verdict != harness.Proved }) {
		got = harness.Proved
	}
	why := fmt.Sprintf("%s.%s is %s under %s", s.pkg.Name, s.name(), got, r.how[s])
	switch fault := slices.IndexFunc(results, harness.Result.Fault); {
	case fault >= 0:
		why = results[fault].Reason
	case got == "":
		r.run.Note("verdicts lost")
		return
	case got == s.want:
		r.run.Note("verdicts kept")
		return
	}
	f := harness.Finding{
		Name:    fmt.Sprintf("disguise%d_%d_%s", r.run.Seed, r.number, strings.ToLower(strings.ReplaceAll(s.name(), ".", ""))),
		Version: harness.Latest, Flags: s.pkg.flags, Func: s.name(), Want: s.want, Why: why,
	}
	for _, file := range s.pkg.files {
		f.Files = append(f.Files, cmp.Or(r.texts[file], file.Text))
	}
	r.run.Contradict(f)
}
