package directive

import (
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/fairprove/fairprove/internal/spec/hoa"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// automaton loads the claim in the file that w names, or returns nil.
func (s *scanner) automaton(w Word) *Claim {
	name := w.Text
	if unquoted, err := strconv.Unquote(name); err == nil {
		name = unquoted
	}
	if name == "" {
		s.errorf(w.Pos, "//fair:automaton needs the name of a file in HOA format")
		return nil
	}
	path := filepath.FromSlash(name)
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(s.fset.Position(w.Pos).Filename), path)
	}
	file := s.readAutomaton(path, w.Pos)
	if file == nil {
		return nil
	}

	claim := &Claim{Path: path}
	var atoms []ltl.Atom
	var events uint64
	for i, prop := range file.Props {
		atom, err := ltl.ParseAtom(prop)
		if fault, failed := errors.AsType[*ltl.Error](err); failed {
			s.errors = append(s.errors, Error{file.PropPos[i], fmt.Sprintf("the proposition %q is not an atom: %s", prop, fault.Msg)})
			return nil
		}
		if slices.Contains(file.Props[:i], atom.String()) {
			s.errors = append(s.errors, Error{file.PropPos[i], fmt.Sprintf("the atom %s is declared twice", atom)})
			return nil
		}
		file.Props[i] = atom.String()
		if atoms = append(atoms, atom); atom.IsEvent() {
			events |= 1 << i
		}
		use := Atom{Atom: atom, Pos: w.Pos}
		if hasExpr(atom) {
			e, ok := s.expr(Word{atom.Arg, w.Pos})
			if !ok {
				return nil
			}
			pin(e.Syntax, w.Pos)
			use.Expr = &e
		}
		claim.Atoms = append(claim.Atoms, use)
	}
	var err error
	if claim.Automaton, err = file.ForRuns(ltl.Exclusions(atoms)...); err == nil {
		err = claim.Automaton.CheckSilent(events)
	}
	if err != nil {
		s.errorf(w.Pos, "the automaton in %s cannot be a claim: %v", name, err)
		return nil
	}
	return claim
}

func (s *scanner) readAutomaton(path string, pos token.Pos) *hoa.File {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		entries, _ := os.ReadDir(filepath.Dir(path)) // only to make a suggestion
		var others []string
		for _, entry := range entries {
			if strings.HasSuffix(entry.Name(), ".hoa") {
				others = append(others, entry.Name())
			}
		}
		s.errorf(pos, "there is no file %s%s", path, DidYouMean(filepath.Base(path), others))
		return nil
	case err == nil && !info.Mode().IsRegular():
		s.errorf(pos, "%s is not a regular file", path)
		return nil
	}
	file, err := hoa.ReadFile(path)
	if fault, ok := errors.AsType[*hoa.Error](err); ok {
		s.errors = append(s.errors, Error{fault.Pos, fmt.Sprintf("%s (in the automaton named at %v)", fault.Msg, s.fset.Position(pos))})
	} else if err != nil {
		s.errorf(pos, "cannot read the automaton: %v", err)
	}
	return file
}

// pin moves every position in expr to pos.
func pin(expr ast.Expr, pos token.Pos) {
	ast.Inspect(expr, func(n ast.Node) bool {
		if n != nil {
			for _, field := range reflect.ValueOf(n).Elem().Fields() {
				if field.Type() == reflect.TypeFor[token.Pos]() && !field.IsZero() {
					field.SetInt(int64(pos))
				}
			}
		}
		return true
	})
}
