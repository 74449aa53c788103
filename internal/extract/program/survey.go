package program

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A survey is a question about all the code of one package.
type survey struct {
	pkg      *ssa.Package
	question string
}

// PackageHas reports whether pkg has a wanted instruction. The answer is kept under question, which must determine wanted.
func (p *Program) PackageHas(pkg *ssa.Package, question string, wanted func(ssa.Instruction) bool) bool {
	if answer, ok := p.surveys.Load(survey{pkg, question}); ok {
		return answer.(bool)
	}
	p.BuildPackage(pkg)
	var has func(fn *ssa.Function) bool
	has = func(fn *ssa.Function) bool {
		return slices.ContainsFunc(fn.AnonFuncs, has) ||
			slices.ContainsFunc(fn.Blocks, func(b *ssa.BasicBlock) bool { return slices.ContainsFunc(b.Instrs, wanted) })
	}
	answer := slices.ContainsFunc(p.functionsOf(pkg), has)
	p.surveys.Store(survey{pkg, question}, answer)
	return answer
}

// ModuleHas is PackageHas for the package of root and those of the main module that it depends on.
func (p *Program) ModuleHas(root *ssa.Function, question string, wanted func(ssa.Instruction) bool) bool {
	for all, i := []*types.Package{p.unitOf(root).pkg}, 0; i < len(all); i++ {
		if p.PackageHas(p.SSA.Package(all[i]), question, wanted) {
			return true
		}
		for _, next := range all[i].Imports() {
			if u := p.units[next]; u != nil && u.Main && !slices.Contains(all, next) {
				all = append(all, next)
			}
		}
	}
	return false
}

// functionsOf lists the functions and methods that pkg declares, and its initializer.
func (p *Program) functionsOf(pkg *ssa.Package) (all []*ssa.Function) {
	for _, member := range pkg.Members {
		switch member := member.(type) {
		case *ssa.Function:
			all = append(all, member)
		case *ssa.Type:
			if named, ok := member.Type().(*types.Named); ok {
				for method := range named.Methods() {
					if fn := p.SSA.FuncValue(method); fn != nil {
						all = append(all, fn)
					}
				}
			}
		}
	}
	return all
}
