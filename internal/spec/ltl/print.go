package ltl

import (
	"strconv"
	"strings"
)

var spellings = [...]string{
	OpTrue: "true", OpFalse: "false",
	OpNot: "!", OpNext: "X", OpEventually: "F", OpAlways: "G",
	OpAnd: "&", OpOr: "|", OpImplies: "->", OpIff: "<->",
	OpUntil: "U", OpWeakUntil: "W", OpRelease: "R",
}

// String returns f in ASCII, with only the parentheses that its tree needs.
func (f *Formula) String() string {
	var b strings.Builder
	f.print(&b, 0)
	return b.String()
}

// print writes f, in parentheses if its operator is looser than loosest.
func (f *Formula) print(b *strings.Builder, loosest int) {
	switch {
	case f.Op == OpAtom && f.Atom.Kind == Event && !ValidEventName(f.Atom.Arg):
		b.WriteString(strconv.Quote(f.Atom.Arg))
	case f.Op == OpAtom:
		b.WriteString(f.Atom.String())
	case f.L == nil:
		b.WriteString(spellings[f.Op])
	case f.R == nil:
		b.WriteString(spellings[f.Op])
		if f.Op != OpNot && f.L.R == nil {
			b.WriteByte(' ')
		}
		f.L.print(b, precedence(OpUntil)+1)
	case precedence(f.Op) < loosest:
		b.WriteByte('(')
		f.print(b, 0)
		b.WriteByte(')')
	default:
		left, right := precedence(f.Op), precedence(f.Op)+1
		if groupsRight(f.Op) {
			left, right = right, left
		}
		f.L.print(b, left)
		b.WriteString(" " + spellings[f.Op] + " ")
		f.R.print(b, right)
	}
}
