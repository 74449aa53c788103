package program

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"go/ast"
	"go/types"
	"slices"

	"github.com/fairprove/fairprove/internal/scc"
)

// A Fingerprint sums up a declaration with all of the main module that it may rest on.
type Fingerprint struct {
	Text, Lines [sha256.Size]byte // what they say, and where they begin
}

// addFingerprints gives one to each function and type of p.
func (p *Program) addFingerprints(r *reliance) {
	known := map[part]Fingerprint{}
	sum := func(members []part, _ bool) {
		var all []Fingerprint
		for _, member := range members {
			if member.alone {
				all = append(all, p.fingerprintOf(r.declared[member.object]))
			}
			for _, on := range r.restsOn[member] {
				if f, ok := known[on]; ok {
					all = append(all, f)
				}
			}
		}
		f := combined(all)
		for _, member := range members {
			known[member] = f
		}
	}
	of := func(obj types.Object) Fingerprint {
		scc.Walk(part{object: obj}, func(n part) bool { _, ok := known[n]; return ok }, func(n part) []part { return r.restsOn[n] }, sum)
		return known[part{object: obj}]
	}
	for _, f := range p.Funcs {
		f.Fingerprint = of(f.SSA.Object())
	}
	for _, f := range slices.Concat(p.Funcs, p.Types) {
		// Drivers call the constructors and the methods of the type.
		if t := cmp.Or(f.Type, f.Receiver); t != nil {
			all := []Fingerprint{f.Fingerprint, of(t.object)}
			for _, fn := range t.code {
				all = append(all, of(fn))
			}
			f.Fingerprint = combined(all)
		}
	}
}

func (p *Program) fingerprintOf(d declSite) Fingerprint {
	start, doc := d.syntax.Pos(), (*ast.CommentGroup)(nil)
	switch decl := d.syntax.(type) {
	case *ast.FuncDecl:
		doc = decl.Doc
	case *ast.GenDecl:
		doc = decl.Doc
	}
	if doc != nil {
		start = doc.Pos()
	}
	file, text := p.Fset.File(start), d.Files[d.file].Text
	return Fingerprint{
		Text:  sha256.Sum256(text[file.Offset(start):min(file.Offset(d.syntax.End()), len(text))]),
		Lines: sha256.Sum256([]byte(p.Fset.Position(start).String())),
	}
}

// combined sums up a set of fingerprints.
func combined(all []Fingerprint) Fingerprint {
	slices.SortFunc(all, func(a, b Fingerprint) int {
		return cmp.Or(bytes.Compare(a.Text[:], b.Text[:]), bytes.Compare(a.Lines[:], b.Lines[:]))
	})
	var text, lines []byte
	for _, f := range slices.Compact(all) {
		text, lines = append(text, f.Text[:]...), append(lines, f.Lines[:]...)
	}
	return Fingerprint{sha256.Sum256(text), sha256.Sum256(lines)}
}
