package hunt

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/hunt/catalog"
	"github.com/fairprove/fairprove/internal/hunt/instrument"
	"github.com/fairprove/fairprove/internal/hunt/reach"
)

// A plan says what a hunt may call, and what it aims at.
type plan struct {
	*subject
	api     *catalog.API
	inits   []*reach.Node
	world   *reach.World // of all that is safe to call
	entries []*catalog.Item
	// blockedInits says, by the paths of packages, what their initialisers can use to reach outside the process.
	blockedInits map[string]string
	needsSandbox bool // some of those run
	// unsafe says the same of the entries that are left out.
	unsafe map[*catalog.Item]string

	code    *instrument.Code
	funcs   map[int][]*ssa.Function // by region: the function with its instances, and the bodies of its loops over functions
	targets []*target
	ignored []int // sites that directives excuse
	closed  []int // sites at which nothing more is to be learned
	catalog *catalog.Catalog
}

func newPlan(s *subject, b *book, cfg Config, wary bool, summary *Summary) (*plan, error) {
	p := &plan{subject: s, unsafe: map[*catalog.Item]string{}, blockedInits: map[string]string{}}
	p.chooseEntries(wary)
	if err := p.instrument(); err != nil {
		return nil, err
	}
	p.chooseTargets(b, cfg, summary)
	var entries []*catalog.Item
	for _, item := range p.entries {
		if slices.ContainsFunc(p.targets, func(t *target) bool { return slices.Contains(t.Entries, item.Name) }) {
			entries = append(entries, item)
		}
	}
	p.catalog = p.api.Choose(entries, p.world)
	for _, src := range p.sources.All() {
		if name := p.blockedInits[src.Path]; name != "" && !wary && len(p.targets) > 0 {
			p.needsSandbox = true
			summary.Notes = append(summary.Notes, fmt.Sprintf("package %s can call %s as it starts; the hunt blocks that, and so finds only suspects", src.Path, name))
		}
	}
	return p, nil
}

// chooseEntries finds the exported functions that cannot reach outside the process.
func (p *plan) chooseEntries(wary bool) {
	all := p.sources.All()
	p.inits = p.graph.Inits(all)
	p.findBlockedInits(all)
	tainted := map[*types.Package]string{}
	var named, others []*types.Package
	var linked []*program.Source
	for _, src := range all {
		why := ""
		if name := p.blockedInits[src.Path]; name != "" && wary {
			why = name + " as package " + src.Path + " starts"
		}
		for _, imported := range src.Imports {
			why = cmp.Or(why, tainted[p.types(imported)])
		}
		switch tainted[p.types(src)] = why; {
		case slices.Contains(p.named, src):
			named = append(named, p.types(src))
		case why == "" && !p.graph.Standard(src.Path):
			others = append(others, p.types(src))
		}
		if why == "" {
			linked = append(linked, src)
		}
	}
	p.inits = p.graph.Inits(linked)
	p.api = catalog.NewAPI(p.graph, p.SSA, named, others, func(pkg *types.Package) bool { return tainted[pkg] == "" })

	sieve := p.graph.Sieve()
	for _, item := range p.api.Entries {
		if p.unsafe[item] = cmp.Or(tainted[item.Package], sieve.Outward(item.Nodes[0])); p.unsafe[item] == "" {
			p.entries = append(p.entries, item)
		}
	}
	chosen := p.api.Choose(p.entries, sieve)
	p.world = p.graph.World(slices.Concat(p.inits, chosen.Nodes()), chosen.Boxed)
	p.entries = slices.DeleteFunc(p.entries, func(item *catalog.Item) bool {
		for _, n := range item.Nodes {
			p.unsafe[item] = cmp.Or(p.unsafe[item], p.world.Outward(n))
		}
		return p.unsafe[item] != ""
	})
}

// findBlockedInits blames only the packages that reach outside by themselves, and not those that import them.
func (p *plan) findBlockedInits(all []*program.Source) {
	starting := p.graph.World(p.inits, nil)
	for _, src := range all {
		for _, n := range p.graph.Inits([]*program.Source{src}) {
			if name := starting.OutwardItself(n); name != "" {
				p.blockedInits[src.Path] = name
			}
		}
	}
}

func (p *plan) instrument() (err error) {
	options := instrument.Options{Recursive: map[token.Pos]bool{}, Requires: map[token.Pos]string{}}
	for _, fn := range p.world.Recursive() {
		options.Recursive[syntaxOf(fn)] = true
	}
	for _, fn := range p.world.Funcs() {
		if condition, ok := precondition(p.SpecOf(fn)); ok {
			options.Requires[syntaxOf(fn)] = condition
		}
	}
	if p.code, err = instrument.Instrument(p.files(), options); err != nil {
		return err
	}
	p.funcs = p.funcsByRegion(p.world)
	return nil
}

func (p *plan) funcsByRegion(world *reach.World) map[int][]*ssa.Function {
	funcs := map[int][]*ssa.Function{}
	for _, fn := range world.Funcs() {
		if region, ok := p.code.FuncAt(syntaxOf(fn)); ok {
			funcs[region] = append(funcs[region], fn)
		}
	}
	return funcs
}

// syntaxOf returns the position of the declaration or the literal that holds the code of fn.
func syntaxOf(fn *ssa.Function) token.Pos {
	switch syntax := fn.Syntax().(type) {
	case *ast.FuncDecl, *ast.FuncLit:
		return syntax.Pos()
	case *ast.RangeStmt:
		return syntaxOf(fn.Parent())
	}
	return token.NoPos
}

// precondition returns a function's requires as a Go expression. If that cannot be had, no run may enter the function.
func precondition(spec *program.Spec) (string, bool) {
	if spec == nil || len(spec.Requires) == 0 {
		return "", false
	}
	var parts []string
	for _, expr := range spec.Requires {
		parts = append(parts, "("+types.ExprString(expr.Syntax)+")")
	}
	if condition := strings.Join(parts, " && "); !strings.Contains(condition, "…") && !strings.Contains(condition, " literal)") {
		return condition, true
	}
	return "false", true
}

// excused reports whether a function's directives take for granted something that a run cannot check.
func excused(spec *program.Spec) bool {
	return spec != nil && (spec.Trusted != nil || spec.MathInts ||
		len(spec.Assumes)+len(spec.Finite)+len(spec.Succeeds)+len(spec.Acyclic)+len(spec.Settles) > 0)
}
