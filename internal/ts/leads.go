package ts

import (
	"fmt"
	"math/big"
	"slices"
)

// Leads say where a system is coarser than it need be. They steer the next attempt, and no proof rests on them but on Promised and Kept.
type Leads struct {
	// Coarse is set if a higher effort would follow more code.
	Coarse bool
	// Shallow is set as well if that code is a callee's, which a proof may need. Other detail serves counterexamples.
	Shallow bool
	// Skipped lists the functions of the main module whose results were approximated.
	Skipped []Skipped
	// Promised names those whose promises were relied on.
	Promised []string
	// Sources lists the calls and channels, as written, that could be declared finite.
	Sources []string
	// Maps lists those, as written, that may gain entries during a range over them, and could be declared finite too.
	Maps []string
	// Sets lists the sets of what a search has seen, and Limits those of loops that may move. They could be declared finite as well.
	Sets, Limits []string
	// Retries lists the calls that could be declared to succeed in the end.
	Retries []string
	// Atoms lists those in which a fairness assumption could be written.
	Atoms []string
	// Links lists the fields, methods and interface types that were followed and could be declared acyclic.
	Links []string
	// Indirect is set if they are walked by methods or by a work list, so that no loop need hold a pointer.
	Indirect bool
	// Rewrites is set if a recursion assigns links that are declared acyclic.
	Rewrites bool
	// Settles lists what could be declared to settle.
	Settles []Settling
	// Internal lists the words above that speak of the main module's own functions, or of state that only it writes.
	Internal []string
	// Guarded is set if the arguments lead to state that only the code of its own package writes.
	Guarded bool
	// Kept is set if the caller was taken to do nothing with the results but keep them.
	Kept bool
	// Concurrent is set if the system is one of goroutines and their operations.
	Concurrent bool
	// Workers is set if a loop starts goroutines.
	Workers bool
	// Partial is set if runs were cut short at a bound on goroutines, buffers or states.
	// Models then lists the other models of the goroutines that may do better.
	Partial bool
	Models  []uint8
	Bound   string // the text of an Unmodelled location that stands for one
	// Costliest names the callee that most states of a large concurrent system are in, if there is one.
	Costliest string
	// ThirdParty is set if a concurrent system calls code that is neither the main module's nor the standard library's.
	ThirdParty bool
	// Ender names a goroutine that is left out, and may end the program.
	Ender string
}

// Outside returns l without the words of Internal.
func (l Leads) Outside() Leads {
	for _, list := range []*[]string{&l.Sources, &l.Maps, &l.Sets, &l.Limits, &l.Retries, &l.Links} {
		*list = slices.DeleteFunc(slices.Clone(*list), func(word string) bool { return slices.Contains(l.Internal, word) })
	}
	l.Settles = slices.DeleteFunc(slices.Clone(l.Settles), func(s Settling) bool { return slices.Contains(l.Internal, s.String()) })
	l.Rewrites = false
	return l
}

// Skipped describes a function that was summarised.
type Skipped struct {
	Name      string
	Guesses   []string // the texts of the approximate values that stand for what it returns and writes
	Recursive bool
	Ensures   bool // it declares postconditions
	// Arguments and Results index those that can take part in a [Promise]. Sequences are the arguments that count by their length.
	Arguments, Sequences, Results []int
	// Flags lists, from 1, the results that may tell whether it has done its job.
	Flags []int
	// Fields lists the promises that can be made of what it writes, as lower bounds with no offset.
	Fields    []Promise
	Constants []int64 // from its body
}

// A Promise says that one result of a function is at least, or at most, an argument plus a constant.
// With Field set, it speaks instead of a field of the struct that the argument points to: its value
// after the call against that before. Slices and strings count by their length.
type Promise struct {
	Result   int
	Argument int // -1 for none
	Field    int // from 1, or Pointee
	AtMost   bool
	Offset   int64
	// IfNatural limits the promise to calls with no negative integer argument, and IfPositive to those where Argument is above 0.
	IfNatural, IfPositive bool
	// IfFlag, from 1, limits it to calls where that result is a nil error, or else is not zero.
	IfFlag int
}

// Pointee is the Field that stands for all that a pointer points to.
const Pointee = -1

// String tells promises apart.
func (p Promise) String() string {
	type plain Promise
	return fmt.Sprint("the guess ", plain(p))
}

// A Settling says that a field, or the result of a call, is or is not a constant from some time on.
type Settling struct {
	Call  string // as it is written, or "" for a field
	Field string // T.f, or for a call the field of its result, if that is a struct
	Equal bool
	Kind  ConstantKind
	Value *big.Int // 0 for nil and false, and 1 for true
	Text  string   // the constant as it is written
}

// ConstantKind is the kind of the constant of a [Settling].
type ConstantKind uint8

// The kinds.
const (
	Nil ConstantKind = iota
	Truth
	Number
)

// String writes s as the directive `settles` takes it.
func (s Settling) String() string {
	subject, op := s.Field, " != "
	if s.Call != "" && s.Field != "" {
		subject = s.Call + "()." + s.Field
	} else if s.Call != "" {
		subject = s.Call + "()"
	}
	if s.Equal {
		op = " == "
	}
	return subject + op + s.Text
}
