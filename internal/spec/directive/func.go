package directive

import (
	"errors"
	"go/ast"
	"go/token"
	"regexp"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/spec/ltl"
)

var ruleNames = []string{"direct", "rb", "delay", "2delay", "rdelay", "fair"}

// funcDirective reads a directive in the doc comment of decl.
func (s *scanner) funcDirective(decl *ast.FuncDecl, l line) {
	fn := s.file.Funcs[decl]
	if fn == nil {
		fn = &Func{Decl: decl}
		s.file.Funcs[decl] = fn
	}
	switch l.name {
	case "terminates":
		s.shorthand(fn, l, ltl.Exited)
	case "noleaks":
		s.shorthand(fn, l, ltl.Finished)
	case "stops":
		s.stops(fn, l)
	case "prove":
		name, text := l.rest.cutName()
		if f, atoms, ok := s.formula(text); ok {
			s.addClaim(fn, &Claim{Name: name, Pos: l.pos, Formula: f, Atoms: atoms}, text)
		}
	case "automaton":
		name, path := l.rest.cutName()
		if claim := s.automaton(path); claim != nil {
			claim.Name, claim.Pos = name, l.pos
			s.addClaim(fn, claim, path)
		}
	case "assume":
		if name, _ := l.rest.cutName(); name != "" {
			s.errorf(l.rest.Pos, "an assumption has no name: it holds for every claim of the function")
		} else if f, atoms, ok := s.formula(l.rest); ok {
			fn.Assumes = append(fn.Assumes, &Assume{l.rest.Text, l.pos, f, atoms})
		}
	case "requires":
		if e, ok := s.expr(l.rest); ok {
			fn.Requires = append(fn.Requires, e)
		}
	case "ensures":
		if e, ok := s.expr(l.rest); ok {
			fn.Ensures = append(fn.Ensures, e)
		}
	case "decreases":
		if name, _ := l.rest.cutName(); name != "" {
			s.errorf(l.rest.Pos, "a ranking hint for recursion names no claim")
		} else if rank, ok := s.rank(l.rest); ok && s.once(l, fn.Decreases != nil) {
			fn.Decreases = rank
		}
	case "trusted":
		if l.rest.Text == "" {
			s.errorf(l.pos, "//fair:trusted needs a reason, which is listed wherever a proof relies on it")
		} else if s.once(l, fn.Trusted != nil) {
			fn.Trusted = &l.rest
		}
	case "blocks":
		fn.Blocks = append(fn.Blocks, s.dottedNames(l, 2, "the name of a function or method, such as Read")...)
	case "finite":
		fn.Finite = append(fn.Finite, s.dottedNames(l, 2, "the name of a call, a channel, a set or a limit, such as Read")...)
	case "succeeds":
		fn.Succeeds = append(fn.Succeeds, s.dottedNames(l, 2, "the name of a function or method, such as Dial")...)
	case "acyclic":
		fn.Acyclic = append(fn.Acyclic, s.dottedNames(l, 3, "an interface type, or a type and its field or method, such as Node.next")...)
	case "rewrites":
		if s.bare(l) {
			fn.Rewrites = &Word{l.name, l.pos}
		}
	case "settles":
		s.settling(fn, l)
	case "ints":
		fn.MathInts = s.choice(l, "math") != nil || fn.MathInts
	case "rule":
		if rule := s.choice(l, ruleNames...); rule != nil && s.once(l, fn.Rule != nil) {
			fn.Rule = rule
		}
	}
}

func (s *scanner) once(l line, again bool) bool {
	if again {
		s.errorf(l.pos, "a function can have only one //fair:%s", l.name)
	}
	return !again
}

// bare reports whether l has no argument, as it should.
func (s *scanner) bare(l line) bool {
	if l.rest.Text != "" {
		s.errorf(l.rest.Pos, "//fair:%s takes no argument; a remark begins with //", l.name)
	}
	return l.rest.Text == ""
}

// shorthand adds the claim that an atom of the given kind comes true.
func (s *scanner) shorthand(fn *Func, l line, kind ltl.AtomKind) {
	if !s.bare(l) {
		return
	}
	atom := ltl.Atom{Kind: kind}
	s.addClaim(fn, &Claim{Pos: l.pos, Formula: ltl.Eventually(ltl.Prop(atom)), Atoms: []Atom{{Atom: atom, Pos: l.pos}}}, Word{Text: l.name})
}

// addClaim adds c, which is named by its text if it has no name.
func (s *scanner) addClaim(fn *Func, c *Claim, text Word) {
	if c.Name == "ensures" || c.Name == "loops" {
		s.errorf(c.Pos, "the name %q is kept for a built-in claim: choose another", c.Name)
		return
	}
	if c.Name == "" {
		c.Name = text.Text
	}
	if i := slices.IndexFunc(fn.Claims, func(other *Claim) bool { return other.Name == c.Name }); i >= 0 {
		s.errorf(c.Pos, "the function already has a claim named %q, on line %d", c.Name, s.fset.Position(fn.Claims[i].Pos).Line)
		return
	}
	fn.Claims = append(fn.Claims, c)
}

// choice reads an argument that must be one of the options.
func (s *scanner) choice(l line, options ...string) *Word {
	if word := strings.ToLower(l.rest.Text); slices.Contains(options, word) {
		return &Word{word, l.rest.Pos}
	}
	wanted := options[0]
	if len(options) > 1 {
		wanted = "one of " + strings.Join(options, ", ")
	}
	s.errorf(l.rest.Pos, "//fair:%s takes %s, not %q%s", l.name, wanted, l.rest.Text, DidYouMean(l.rest.Text, options))
	return nil
}

// dottedNames reads a list of names, each made of at most the given number of identifiers.
func (s *scanner) dottedNames(l line, identifiers int, wanted string) []Word {
	words := l.rest.fields()
	if len(words) == 0 {
		s.errorf(l.pos, "//fair:%s needs %s", l.name, wanted)
	}
	for i, w := range words {
		parts := strings.Split(w.Text, ".")
		if len(parts) > identifiers || slices.ContainsFunc(parts, func(p string) bool { return !token.IsIdentifier(p) }) {
			s.errorf(w.Pos, "//fair:%s takes %s, not %q", l.name, wanted, w.Text)
			return nil
		}
		if i > 0 && !strings.Contains(l.rest.Text[words[i-1].Pos-l.rest.Pos:w.Pos-l.rest.Pos], ",") {
			s.errorf(w.Pos, "unexpected %q: names are separated by commas, and a remark begins with //", w.Text)
			return nil
		}
	}
	return words
}

var settlingForm = regexp.MustCompile(strings.ReplaceAll(`^(?:(ID(?:\.ID)?)\(\)(?:\.(ID))?|(ID(?:\.ID){1,2}))`+blank+`*(==|!=)`, "ID", `[\pL_][\pL\pN_]*`))

// settling reads T.f, NAME() or NAME().f, then == or !=, and then a constant.
func (s *scanner) settling(fn *Func, l line) {
	m := settlingForm.FindStringSubmatch(l.rest.Text)
	if m == nil {
		s.errorf(l.rest.Pos, "//fair:settles compares a field or a call with a constant, as in parser.tok == EOF or next() == eof")
		return
	}
	if constant, ok := s.expr(l.rest.from(len(m[0])).trim()); ok {
		fn.Settles = append(fn.Settles, Settling{m[1], Word{m[2] + m[3], l.rest.Pos}, m[4] == "==", constant})
	}
}

// formula parses w, and the Go expressions in its atoms.
func (s *scanner) formula(w Word) (f *ltl.Formula, atoms []Atom, ok bool) {
	f, err := ltl.Parse(w.Text)
	if fault, failed := errors.AsType[*ltl.Error](err); failed {
		s.errorf(w.Pos+token.Pos(fault.Offset), "%s", fault.Msg)
		return nil, nil, false
	}
	for _, use := range f.Uses() {
		if slices.ContainsFunc(atoms, func(a Atom) bool { return a.Atom == use.Atom }) {
			continue
		}
		atom := Atom{Atom: use.Atom, Pos: w.Pos + token.Pos(use.Offset)}
		if hasExpr(use.Atom) {
			e, ok := s.expr(Word{use.ArgText, w.Pos + token.Pos(use.ArgOffset)})
			if !ok {
				return nil, nil, false
			}
			atom.Expr = &e
		}
		atoms = append(atoms, atom)
	}
	return f, atoms, true
}

func hasExpr(a ltl.Atom) bool { return a.Arg != "" && a.Kind != ltl.Event && a.Kind != ltl.Call }
