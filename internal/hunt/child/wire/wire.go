// Package wire holds what a hunt and its children say to each other, in gob.
package wire

import "time"

// A child reads orders from one descriptor and writes news to another, out of the way of the code that it runs.
const OrdersFD, NewsFD = 3, 4

// A Form is a way to make a value.
type Form uint8

// The forms.
const (
	Zero    Form = iota
	Literal      // Number, Bytes, or Parts: elements, fields, keys and values, a pointee, or a callback's results
	Use          // the catalog's function or variable Name, with Parts as its arguments
	Box          // an interface that holds Parts[0], of the type Name
	Assign       // as a step: the field Name is set to Parts[0]
)

// A Value is a recipe for a Go value that a client could follow. An input is the recipe for the call of an entry point.
type Value struct {
	Form   Form
	Name   string
	Number uint64
	Bytes  []byte
	Parts  []Value
	Steps  []Value // done to the value before it is used. A method's Parts lack the receiver.
	Again  int     // a method is called this many more times, or until it fails
}

// An Order goes to a child. The first holds Search or Check.
type Order struct {
	Search *Search
	Check  *Check
	Inputs []Value // another child's finds
	Closed *Closed
	Stop   bool // send the corpus, and exit
}

// A Search tells a child what to look for.
type Search struct {
	Seed    uint64
	End     time.Time // when Stop will come
	Regions int
	Targets []Target
	Ignored []int // sites at which nothing is ever reported
	Closed  Closed
	Words   [][]byte
	Numbers []uint64
	Samples [][]byte
	Corpus  []Value
	Debts   map[string]time.Duration // what entry points have cost by crashing earlier children
}

// A Target is a function that is in doubt.
type Target struct {
	Sites     []int
	Weight    int
	Entries   []string      // nearest first
	Distances map[int]uint8 // from regions, in calls
	// Claimed, if not "", is an entry point whose own claim is open: its hangs count even at closed sites.
	Claimed string
}

// Closed lists what needs no more findings.
type Closed struct{ Sites, Targets []int }

// A Check has a fresh child run one input, and watch one site.
type Check struct {
	Input    Value
	Site     int
	Regions  int
	Globals  []string      // package variables that are part of the state
	Endure   bool          // pay no heed to repeats, and see whether it ends
	Patience time.Duration // of processor time
}

// News comes from a child.
type News struct {
	Ready     bool   // the packages are initialised
	Replaying int    // one more than the index in Search.Corpus of the input that is about to run
	Entry     string // the inputs that are about to run call this
	Runs      int64  // since the last news
	Kept      []Value
	Reached   []int // targets, for the first time
	Candidate *Candidate
	Seen      *Observation // answers a Check
	Corpus    []Value      // answers Stop
	Retiring  bool         // the child is worn out, and exits by no fault of the last input
	Idle      bool         // no open target has an entry point that the child can call
}

// A Candidate is an input that seems to hang.
type Candidate struct {
	Input Value
	Site  int
	Entry string
}

// An Outcome is what came of watching a site.
type Outcome uint8

// The outcomes, from the weakest to the strongest.
const (
	Ends    Outcome = iota // the run ended, or left the site
	Nears                  // it went on, but a comparison is on its way to turning
	Endless                // it went on with no sign of an end
	Repeats                // it came back to the same state
)

// Company says what other goroutines there were.
type Company uint8

// The kinds of company. The zero value promises nothing.
const (
	Awake  Company = iota
	Parked         // each waits for a channel or a lock
	Alone
)

// An Observation is a child's account of one run.
type Observation struct {
	Outcome Outcome
	Rounds  int64  // or the depth of the recursion
	Period  int64  // of a repeat
	Grown   uint64 // the memory in use, if that ended the run
	Regions []int  // that ran in the period, or in the last rounds
	Stack   []Frame
	Company Company
	Doubt   string // why states that seem the same may differ
	Entry   string // the function that was running
	Code    Code
}

// A Frame is a call that had not returned. The innermost comes first.
type Frame struct {
	Func string // as the runtime names it
	File string
	Line int
}

// Code is an input in Go.
type Code struct {
	Imports    map[string]string // names by path
	Statements []string
	Arguments  []string // of the last call
	Uses       []string // the catalog's items
}
