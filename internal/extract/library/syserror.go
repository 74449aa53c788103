package library

import (
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// An error of the operating system is of a type such as *fs.PathError, and never a sentinel itself. A counterexample
// may pick its cause, which is what errors.Is and os.IsNotExist can tell, but not its type or identity.
// The cause is the band of foreign addresses in which it lies.

const band = 1 << 44

// causes holds, in the order of their bands, the one sentinel that an error matches. The first matches none.
var causes = []string{"", "internal/oserror.ErrNotExist", "internal/oserror.ErrExist", "internal/oserror.ErrPermission", closedSocket}

const (
	closedSocket = "net.ErrClosed"
	// fileCauses is the number of causes, from the first, that a path can have.
	fileCauses = 4
)

// systemError returns an error of the operating system, as an outcome of c. It has one of the first count causes,
// or else is what other gives.
func (c call) systemError(count int, other exec.Value) exec.Value {
	cause := c.ResultInt(term.Between(0, int64(count)))
	return c.choose(c.is(cause, count), other, c.errorWithCause(cause))
}

func (c call) errorWithCause(cause *term.Term) exec.Value {
	address := c.Add(c.Mul(c.Int(band), c.AddInt(cause, 1)), c.GuessInt("the error of "+c.Name(), term.Between(0, band-1)))
	err := exec.Value{c.someError()[0], c.Int(exec.ForeignObject), address}
	c.AssumeOfApprox(c.Not(c.madeByContract(err)))
	return err
}

// madeByContract returns the condition that err is of a type that stands for those of errors and fmt. All are pointers.
func (c call) madeByContract(err exec.Value) *term.Term {
	return c.Or(c.Eq(err[0], c.eof()[0]), c.Eq(err[0], c.Int(c.TypeNumber(wrapper))), c.Eq(err[0], c.Int(c.TypeNumber(opaqueError))))
}

// pathError returns nil or the error of a function of os that is given a path. The outcome for an empty one is not up to the environment.
func (c call) pathError() exec.Value {
	fixed := c.choose(c.GuessBool(c.Name()), c.nilError(), c.someError())
	return c.choose(c.text(0).empty(), fixed, c.mayFail(c.systemError(fileCauses, c.someError())))
}

// deviceError returns the error of an open file or of the network.
func (c call) deviceError() exec.Value {
	other := c.GuessValue("the error of "+c.Name(), errorType)
	c.AssumeOfApprox(c.Not(c.isNil(other)))
	return c.systemError(1, other)
}

// causeOf returns the condition that err has one of the causes, and the condition that this is the sentinel target.
func (c call) causeOf(err, target exec.Value) (known, matches *term.Term) {
	within := func(first, last int) *term.Term {
		return c.In(err[2], term.Between(int64(first+1)*band, int64(last+2)*band-1))
	}
	known = c.Decide(c.And(c.positive(err[0]), c.is(err[1], exec.ForeignObject), c.Not(c.madeByContract(err)), within(0, len(causes)-1)))
	if matches = c.False; known.IsFalse() {
		return known, matches
	}
	for i := 1; i < len(causes); i++ {
		matches = c.Or(matches, c.And(within(i, i), c.same(target, c.Sentinel(causes[i]))))
	}
	return known, matches
}

// mayFail returns err or nil, as an outcome of c. Success is the default, so that a replay knows when it needs a failure.
func (c call) mayFail(err exec.Value) exec.Value { return c.choose(c.ResultBool(), err, c.nilError()) }
