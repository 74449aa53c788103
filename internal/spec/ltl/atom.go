package ltl

import "strings"

// An AtomKind says what an atom observes.
type AtomKind uint8

// The kinds of atom. The first four are events; the others describe the state.
const (
	Event    AtomKind = iota // NAME
	Call                     // call(f)
	Send                     // send(ch)
	Recv                     // recv(ch)
	Expr                     // {EXPR}
	Returned                 // returned
	Panicked                 // panicked
	Exited                   // exited
	Finished                 // finished
	Waiting                  // waiting, or waiting(x)
	Closed                   // closed(ch)
	Held                     // held(mu)
)

// atomWords holds the word that introduces each kind of atom that has one.
var atomWords = [...]string{
	Call: "call", Send: "send", Recv: "recv",
	Returned: "returned", Panicked: "panicked", Exited: "exited", Finished: "finished",
	Waiting: "waiting", Closed: "closed", Held: "held",
}

// An Atom is a proposition about one letter of a run.
// Two atoms that were written with different spacing are equal.
type Atom struct {
	Kind AtomKind
	Arg  string // an event's name, or a Go expression in gofmt's spacing
}

// IsEvent reports whether a is an event, which no silent letter holds.
func (a Atom) IsEvent() bool { return a.Kind <= Recv }

// excludes reports whether no one operation can fire both a and b. One call can match two
// names, as os.Open matches Open, and any two expressions can denote one channel.
func (a Atom) excludes(b Atom) bool {
	switch {
	case !a.IsEvent() || !b.IsEvent() || a == b:
		return false
	case a.Kind == Call && b.Kind == Call:
		return !strings.HasSuffix(a.Arg, "."+b.Arg) && !strings.HasSuffix(b.Arg, "."+a.Arg)
	}
	return a.Kind != b.Kind || a.Kind == Event
}

// Exclusions lists the pairs of atoms that no letter of a run holds together. Bit i stands for atoms[i].
func Exclusions(atoms []Atom) (pairs []uint64) {
	for i, a := range atoms {
		for j, b := range atoms[:i] {
			if a.excludes(b) {
				pairs = append(pairs, 1<<i|1<<j)
			}
		}
	}
	return pairs
}

// String returns the canonical spelling of a, which is also its name in automata.
func (a Atom) String() string {
	switch {
	case a.Kind == Event:
		return a.Arg
	case a.Kind == Expr:
		return "{" + a.Arg + "}"
	case a.Arg == "":
		return atomWords[a.Kind]
	}
	return atomWords[a.Kind] + "(" + a.Arg + ")"
}

// ParseAtom reads one atom, such as the name of an automaton's proposition.
func ParseAtom(text string) (Atom, error) {
	f, err := Parse(text)
	if err != nil {
		return Atom{}, err
	}
	if f.Op != OpAtom {
		return Atom{}, &Error{Offset: 0, Msg: "expected a single atom, found a formula"}
	}
	return f.Atom, nil
}

// ValidEventName reports whether a formula can name an event called name: it is
// an identifier, and neither an operator nor a state atom.
func ValidEventName(name string) bool {
	a, err := ParseAtom(name)
	return err == nil && a == Atom{Event, name}
}

// StateWords lists the state atoms that are written as a bare word.
func StateWords() []string { return append([]string(nil), atomWords[Returned:Waiting+1]...) }
