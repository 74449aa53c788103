// Package directive reads the //fair: comments of a Go file.
//
// It checks syntax and placement, and leaves names and types to the extractor.
// Whatever looks like a directive and cannot be used is an error: none is
// passed over in silence.
package directive

import (
	"go/ast"
	"go/token"

	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/spec/suggest"
)

// A File holds the directives of one source file.
type File struct {
	Funcs  map[*ast.FuncDecl]*Func // the functions with a directive in their doc comment
	Events []*Event                // in source order
	// Loops is keyed by *ast.ForStmt, *ast.RangeStmt or *ast.LabeledStmt. Hints
	// above the label of a for statement belong to the for statement.
	Loops  map[ast.Stmt]*Loop
	Closes map[*ast.Ident]*Closes // by the name of the type
	// Invariants holds the hints on types, by their names.
	Invariants map[*ast.Ident][]Expr
	Ignores    map[*ast.Ident][]Ignore // by the name of the declaration
	Warnings   []Error                 // about directives that are legal but can have no effect
}

// A Func holds the directives in a function's doc comment.
type Func struct {
	Decl      *ast.FuncDecl
	Claims    []*Claim // in source order; the claim "ensures" is not among them
	Assumes   []*Assume
	Requires  []Expr
	Ensures   []Expr
	Decreases []Expr // the components of the ranking hint for recursion
	Trusted   *Word  // the reason, or nil
	Blocks    []Word // as written: NAME or x.NAME
	MathInts  bool
	Rule      *Word  // direct, rb, delay, 2delay, rdelay or fair; or nil
	Finite    []Word // as written: a call's NAME or x.NAME, or a channel
	Succeeds  []Word // as written: a call's NAME or x.NAME
	Acyclic   []Word // as written: T.f or I, perhaps behind a package
	Rewrites  *Word  // the directive itself, or nil
	Settles   []Settling
}

// A Settling compares a field, or the result of a call, with a constant.
type Settling struct {
	Call     string // NAME or x.NAME, or "" for a field
	Field    Word   // T.f or pkg.T.f; for a call the field of its result, or ""
	Equal    bool
	Constant Expr
}

// A Claim is given by either a formula or an automaton.
type Claim struct {
	Name      string
	Pos       token.Pos // of the directive
	Formula   *ltl.Formula
	Automaton *buchi.Automaton // its Props are canonical names of atoms
	Path      string           // of the automaton's file
	Atoms     []Atom
	// Stops marks a //fair:stops, under which calls into the environment may wait for their contexts.
	Stops bool
}

// An Assume is a formula that the runs which count must satisfy.
type Assume struct {
	Text    string // as written
	Pos     token.Pos
	Formula *ltl.Formula
	Atoms   []Atom
}

// An Atom is the first use of an atom in a claim or an assumption.
type Atom struct {
	ltl.Atom
	Pos token.Pos
	// Expr is the Go expression of {EXPR}, send, recv, closed, held and
	// waiting(x); it is nil for the other atoms. For an automaton, whose text
	// is in another file, every position is that of the file's name.
	Expr *Expr
}

// An Expr is a Go expression in a directive. The positions in Syntax are those
// of its text in the comment, and a ==> b has become !(a) || (b).
type Expr struct {
	Text   string // as written
	Pos    token.Pos
	Syntax ast.Expr
}

// A Word is a piece of a directive's text.
type Word struct {
	Text string
	Pos  token.Pos
}

// An Event acts as a statement that stands just before (*List)[Index], or at
// the end if Index is len(*List). Indices count the statements as they were
// parsed, and events at the same place fire in source order.
type Event struct {
	Name  string
	Pos   token.Pos     // of the directive
	Func  *ast.FuncDecl // nil in a function literal at package level
	List  *[]ast.Stmt
	Index int
	// Label is set if the event stands between the label of a goto and the
	// statement that it labels. It is (*List)[Index] or a label nested in that,
	// and the event acts as "Label: event; Label.Stmt". No break or continue names it.
	Label *ast.LabeledStmt
}

// A Loop holds the hints above a for statement or a label.
type Loop struct {
	Stmt       ast.Stmt
	Func       *ast.FuncDecl // nil in a function literal at package level
	Invariants []Hint
	Decreases  []Hint
}

// A Hint is an invariant, which has one expression, or a lexicographic rank.
type Hint struct {
	Claim string    // the claim that it is for, or "" for all
	Pos   token.Pos // of the directive
	Exprs []Expr
}

// An Error is a fault in a directive, or in a file that one names.
type Error struct {
	Pos token.Position
	Msg string
}

func (e Error) Error() string { return e.Pos.String() + ": " + e.Msg }

// DidYouMean returns `; did you mean "x"?` for the candidate x that is nearest
// to word, or "" if none is near.
func DidYouMean(word string, candidates []string) string {
	return suggest.DidYouMean(word, candidates)
}
