// Package defaultexecutor runs tasks on a package-level executor that a constructor made.
package defaultexecutor

import "context"

// Its fields are set once, by newExecutor.
type executor struct {
	ctx    context.Context
	parent *executor
}

func newExecutor(parent *executor) *executor {
	return &executor{ctx: context.Background(), parent: parent}
}

var shared = newExecutor(nil)

func (e *executor) start(f func()) {
	switch {
	case e.parent != nil:
		e.parent.start(f)
	case e.ctx.Err() == nil:
		go f()
	}
}

// Await has the shared executor, which has no parent and is never cancelled, run one task.
//
// want: proved
//
//fair:noleaks
func Await() {
	over := make(chan struct{})
	shared.start(func() { close(over) })
	<-over
}

var nested = newExecutor(&executor{})

// AwaitNested has an executor whose parent has no context.
//
// want: refuted
// open: a field that is no constant is not known
//
//fair:prove G !returned
func AwaitNested() {
	if nested.parent != nil {
		return
	}
	select {}
}

type gate struct{ shut, jammed, stuck bool }

func newGate(stuck bool) *gate {
	g := &gate{stuck: stuck}
	if stuck {
		g.jammed = true
	}
	return g
}

var open, stuck = newGate(false), newGate(true)

// Shut assigns a field after construction.
func Shut() { open.shut = true }

// want: proved
//
//fair:terminates
func PassesOpen() {
	for open.stuck {
	}
}

// want: refuted
//
//fair:terminates
func PassesStuck() {
	for stuck.stuck {
	}
}

// want: refuted
// open: the constructor assigns the field on some paths only
//
//fair:terminates
func PassesJammed() {
	for stuck.jammed {
	}
}

// want: refuted
// open: no counterexample chooses what a package variable points to
//
//fair:terminates
func PassesShut() {
	for open.shut {
	}
}
