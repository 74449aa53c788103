package gomodel

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
)

var (
	stride     = 2
	Tunable    = 2
	configured = 2
	strides    = [...]int{1, 2, 0, 4}
	shared     = []int{1}
	grid       = [][]int{{1}}
	pointed    = 1
	pointer    = &pointed
	early      = []int{1}
	_          = zeroFirst(early)
)

func init() { configured = 0 }

func zeroFirst(s []int) bool {
	s[0] = 0
	return true
}

func Reset() { zeroFirst(shared); grid[0][0], *pointer = 0, 0 }

// want: proved
//
//fair:terminates
func ConstantVariable(n int) {
	for n > 0 {
		n -= stride
	}
}

// want: refuted
//
//fair:terminates
func ExportedVariable(n int) {
	for n > 0 {
		n -= Tunable
	}
}

// want: refuted
//
//fair:terminates
func WrittenByInit(n int) {
	for n > 0 {
		n -= configured
	}
}

// want: refuted
//
//fair:terminates
func ZeroInTable(n int, k uint8) {
	for n > 0 {
		n -= strides[k%4]
	}
}

// want: proved
//
//fair:terminates
func NoZeroInPartOfTable(n int, k uint8) {
	for n > 0 {
		n -= strides[k%2]
	}
}

// want: refuted
// open: the elements are approximate
//
//fair:terminates
func ElementsWrittenElsewhere() {
	for shared[0] == 0 {
	}
}

// want: refuted
// open: the elements are approximate
//
//fair:terminates
func InnerElementsWrittenElsewhere() {
	for grid[0][0] == 0 {
	}
}

// want: refuted
//
//fair:terminates
func WrittenThroughPointer() {
	for pointed == 0 {
	}
}

// want: refuted
// open: the elements are approximate
//
//fair:terminates
func WrittenByAnotherInitializer() {
	for early[0] == 0 {
	}
}

type fault struct{ text string }

func (f *fault) Error() string { return f.text }

type code int

func (code) Error() string { return "code" }

var (
	ErrFirst        = &fault{"first"}
	ErrSecond error = &fault{"second"}
	ErrCode   error = code(3)
	ErrEnd          = io.EOF
	ErrMade         = newError("made")
	LastError error
)

func newError(text string) error { return errors.New(text) }

// want: proved
//
//fair:terminates
func SentinelsAreNotNil() {
	for os.ErrNotExist == nil || context.DeadlineExceeded == nil || ErrFirst == nil || ErrSecond == nil || ErrCode == nil || ErrMade == nil {
	}
}

// want: proved
//
//fair:terminates
func SentinelsDiffer() {
	for os.ErrNotExist == os.ErrExist || context.DeadlineExceeded == context.Canceled || ErrSecond == error(ErrFirst) || ErrCode == io.EOF {
	}
}

// want: proved
//
//fair:terminates
func AliasesAreEqual() {
	for os.ErrNotExist != fs.ErrNotExist || ErrEnd != io.EOF || ErrCode != code(3) {
	}
}

// want: refuted
//
//fair:terminates
func InputMayBeSentinel(err error) {
	for err == os.ErrNotExist {
	}
}

// want: refuted
// open: no input is picked to be a pointer that an initializer made
//
//fair:terminates
func InputMayBeCustomSentinel(err error) {
	for err == ErrSecond {
	}
}

// want: refuted
//
//fair:terminates
func ErrorVariableIsNoSentinel() {
	for LastError == io.EOF {
	}
}

// want: refuted
//
//fair:terminates
func SameErrorAgain(first, second error) {
	for first != nil && first == second {
	}
}

// want: proved
//
//fair:terminates
func NewErrorsDiffer() {
	for a, b := errors.New("x"), errors.New("x"); a == b; {
	}
}
