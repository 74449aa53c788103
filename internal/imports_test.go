package internal

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

const prefix = "github.com/fairprove/fairprove/internal/"

// trusted lists the packages in which a fault can make a wrong verdict. ARCHITECTURE.md gives their size.
var trusted = strings.Fields(`
	scc ts smt/term smt/linearize smt/solver
	spec/ltl spec/buchi spec/translate spec/omega spec/bdd spec/hoa spec/directive spec/goexpr
	extract/program extract/flow extract/layout extract/stdlib extract/effects extract/relation extract/lemma extract/peers extract/symbolic extract/memory extract/ghost
	extract/exec extract/library extract/cuts extract/concurrent extract/concurrent/affine extract/witness
	prove/product prove/kernel`)

// harmless lists the untrusted packages that trusted ones may import, with the reason.
var harmless = map[string]string{
	"spec/suggest": "it only words errors",
	"smt/quick":    "a solver uses it only when a search asks, which the kernel never does",
	"limit":        "it only stops work",
}

// apart says which packages must know nothing of which, directly or not. Names ending in a slash stand for whole trees.
var apart = []struct{ importer, forbidden string }{
	{"ts", "extract/ spec/ prove/ smt/solver golang.org/x/tools/"},
	{"smt/", "extract/ spec/ prove/ golang.org/x/tools/"},
	{"spec/", "extract/ prove/ smt/ golang.org/x/tools/go/ssa"},
	{"prove/", "extract/ golang.org/x/tools/go/ssa"},
	{"extract/", "prove/ verify driver report"},
	{"extract/stdlib", "extract/effects extract/exec"},
	{"extract/effects", "extract/exec smt/solver"},
	{"extract/symbolic", "extract/effects extract/exec extract/flow extract/memory extract/program spec/ golang.org/x/tools/go/ssa"},
	{"extract/memory", "extract/effects extract/exec extract/flow extract/program spec/"},
	{"extract/ghost", "extract/effects extract/exec extract/flow extract/program spec/"},
	{"oracle/", "extract/ prove/ verify"},
}

func load(t *testing.T) []*packages.Package {
	all, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedImports | packages.NeedDeps}, "./...")
	if err != nil || len(all) == 0 {
		t.Fatal(err)
	}
	return all
}

func short(pkg *packages.Package) string { return strings.TrimPrefix(pkg.PkgPath, prefix) }

func matches(name, pattern string) bool {
	return name == pattern || strings.HasSuffix(pattern, "/") && strings.HasPrefix(name, pattern)
}

func TestTrustedPackagesImportNoOthers(t *testing.T) {
	for _, pkg := range load(t) {
		for _, imported := range pkg.Imports {
			name := short(imported)
			if slices.Contains(trusted, short(pkg)) && name != imported.PkgPath && !slices.Contains(trusted, name) && harmless[name] == "" {
				t.Errorf("%s is trusted, and imports %s, which is not", short(pkg), name)
			}
		}
	}
}

func TestLayers(t *testing.T) {
	for _, pkg := range load(t) {
		for _, rule := range apart {
			if !matches(short(pkg), rule.importer) {
				continue
			}
			for below := range packages.Postorder([]*packages.Package{pkg}) {
				if slices.ContainsFunc(strings.Fields(rule.forbidden), func(pattern string) bool { return matches(short(below), pattern) }) {
					t.Errorf("%s depends on %s", short(pkg), short(below))
				}
			}
		}
	}
}
