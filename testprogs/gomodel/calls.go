package gomodel

import "sort"

type stepper interface{ step() }

func (c *counter) step() { c.n++ }

type holder struct {
	s stepper
	f func()
}

func (h *holder) runMethod() {
	heavy()
	h.s.step()
}

func (h *holder) runFunc() {
	heavy()
	h.f()
}

// want: refuted
//
//fair:terminates
func MethodBehindStruct() {
	c := &counter{n: 1}
	h := &holder{s: c}
	for c.n > 0 {
		c.n--
		h.runMethod()
	}
}

// want: refuted
//
//fair:terminates
func ClosureBehindStruct() {
	n := 1
	h := &holder{f: func() { n++ }}
	for n > 0 {
		n--
		h.runFunc()
	}
}

type spinner struct{}

func (spinner) step() {
	for {
	}
}

// want: refuted
//
//fair:terminates
func MethodBehindStructHangs() {
	h := &holder{s: spinner{}}
	h.runMethod()
}

var budget int

func raiseBudget() { budget++ }

func throughValue() {
	heavy()
	f := raiseBudget
	if budget > 100 {
		f = heavy
	}
	f()
}

// want: refuted
//
//fair:terminates
func NamedFunctionAsValue() {
	for budget > 0 {
		budget--
		throughValue()
	}
}

type raiser struct{}

func (raiser) step() { budget++ }

func throughInterface() {
	heavy()
	var s stepper = raiser{}
	s.step()
}

// want: refuted
//
//fair:terminates
func MethodWritesPackageVariable() {
	for budget > 0 {
		budget--
		throughInterface()
	}
}

func throughAny() {
	heavy()
	var v any = spinner{}
	v.(stepper).step()
}

// want: refuted
//
//fair:terminates
func MethodThroughEmptyInterface() { throughAny() }

func makeSpinner() stepper {
	heavy()
	return spinner{}
}

// The target is no part of the environment: the main module determines it.
//
// want: refuted
//
//fair:terminates
func MethodOfReturnedValue() { makeSpinner().step() }

func makeHang() func() {
	heavy()
	return func() {
		for {
		}
	}
}

// want: refuted
//
//fair:terminates
func ReturnedClosure() { makeHang()() }

var handlers = []func(){spinner{}.step, hang}

func hang() {
	for {
	}
}

func dispatch() {
	heavy()
	handlers[1]()
}

// want: refuted
//
//fair:terminates
func FunctionFromTable() { dispatch() }

var kept *int

func keep(p *int) {
	heavy()
	kept = p
}

func bumpKept() {
	heavy()
	*kept++
}

// want: refuted
//
//fair:terminates
func EscapesThroughPackageVariable() {
	n := 1
	keep(&n)
	for n > 0 {
		n--
		bumpKept()
	}
}

// want: refuted
// open: sort.Slice is not known to call less
//
//fair:terminates
func LibraryCallsBack(s []int) {
	n := 1
	for n > 0 && len(s) > 1 {
		n--
		sort.Slice(s, func(i, j int) bool { n++; return false })
	}
}

// want: refuted
//
//fair:terminates
func MethodValueBindsReceiver() {
	c := &counter{n: 1}
	step := c.step
	old := c
	c = &counter{}
	for old.n > 0 {
		old.n--
		step()
	}
	_ = c
}

// want: refuted
//
//fair:terminates
func ClosureRemadeEachRound() {
	next := func() int { return 1 }
	for next() > 0 {
		n := next()
		next = func() int { return n }
	}
}

// want: proved
//
//fair:terminates
func CapturesLoopVariable(n int, run func(func() int)) {
	for i := 0; i < n; i++ {
		run(func() int { return i })
	}
}

// want: refuted
//
//fair:terminates
func CapturedVariableChangesLater() {
	n := 0
	get := func() int { return n }
	n++
	for get() == 1 {
	}
}

// want: refuted
//
//fair:terminates
func InputHasTheMethod(err error) {
	for {
		if _, ok := err.(interface{ Unwrap() error }); !ok {
			return
		}
	}
}

// want: proved
// open: which interfaces a type from outside implements is approximate
//
//fair:terminates
func OneSignatureForEachMethod(err error) {
	_, one := err.(interface{ Unwrap() error })
	_, many := err.(interface{ Unwrap() []error })
	for one && many {
	}
}
