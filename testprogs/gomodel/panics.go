package gomodel

import (
	"errors"
	"os"
	"runtime"
)

// want: proved
//
//fair:prove F returned
func CrashIsExcused(s []int) int { return s[3] }

// want: refuted
//
//fair:prove F returned
func PanicIsNotExcused(s []int) {
	if len(s) == 0 {
		panic("empty")
	}
}

// want: refuted
//
//fair:prove G !bad
func CrashExcusesNothingPast(s []int) int {
	//fair:event bad
	return s[len(s)]
}

// want: refuted
//
//fair:prove G !panicked
func RethrownErrorIsAPanic(s []int) {
	defer func() { panic(recover()) }()
	s[len(s)]++
}

// want: proved
//
//fair:prove F returned
func DeferredRecoverInDeferredCall() {
	defer func() { defer recover() }()
	panic(1)
}

// want: proved
//
//fair:prove F panicked
func RecoverTooDeep() {
	defer func() { func() { recover() }() }()
	panic(1)
}

// want: proved
//
//fair:prove F panicked
func RecoverDeferredItself() {
	defer recover()
	panic(1)
}

// want: proved
//
//fair:terminates
func NilPanicIsSeen() {
	defer func() {
		for r := recover(); r == nil; {
		}
	}()
	panic(nil)
}

// want: proved
//
//fair:prove F exited & G !returned & G !panicked & F cleaned
func GoexitRunsDefers() {
	defer func() {
		recover()
		//fair:event cleaned
	}()
	runtime.Goexit()
}

// want: proved
//
//fair:terminates
func ExitSkipsDefers() {
	defer hang()
	os.Exit(0)
}

// want: refuted
//
//fair:terminates
func CrashRunsDefers(p *int) {
	defer func() {
		for p == nil {
		}
	}()
	*p = 1
}

// want: proved
//
//fair:terminates
func DeferOnNilInterfaceFailsAtOnce() {
	var s stepper
	defer s.step()
	hang()
}

// want: refuted
//
//fair:terminates
func DeferOfNilFunctionFailsLater() {
	var f func()
	defer f()
	hang()
}

func answer() (n int) {
	defer func() { n = 0 }()
	return 1
}

// want: refuted
//
//fair:terminates
func DeferChangesResult() {
	for answer() == 0 {
	}
}

func throw(first bool) {
	heavy()
	if first {
		panic("text")
	}
	panic(errors.ErrUnsupported)
}

func throwsText(first bool) (text bool) {
	defer func() { _, text = recover().(string) }()
	throw(first)
	return false
}

// want: refuted
//
//fair:terminates
func EachPanicHasItsOwnValue() {
	for a, b := throwsText(true), throwsText(false); a != b; {
	}
}

// want: proved
// open: whether the comparison gets as far as that field is approximate
//
//fair:terminates
func UncomparableFieldPanics() {
	type wrapper struct{ v any }
	a := wrapper{[]int{}}
	_ = a == a
	hang()
}

// want: proved
//
//fair:terminates
func HugeMakePanics() {
	n := 1 << 60
	_ = make([]int, n)
	hang()
}

func tooLarge(n int) (failed bool) {
	defer func() { failed = recover() != nil }()
	_ = make([]int, n)
	return false
}

// want: refuted
//
//fair:terminates
func HugeMakeIsRecovered() {
	for tooLarge(1 << 60) {
	}
}
