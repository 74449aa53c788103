package library

import (
	"go/types"

	"github.com/fairprove/fairprove/internal/extract/exec"
)

// addNetwork adds the calls that ask another machine, and that programs retry.
func addNetwork(t table) {
	t.add("net.{Dial,DialTimeout,Listen}", system(request))
	t.add("net/http.{Get,Head}", system(request))
	t.add("net/http.Post", system(request), 2)
	t.add("(*net.Dialer).{Dial,DialContext} (*net/http.Client).{Get,Head} (*database/sql.DB).{Ping,PingContext,Begin}", system(request), 0)
	t.add("(*net/http.Client).Do", system(request), 0, 1)
	t.add("(*net/http.Client).Post", system(request), 0, 3)
	t.add("(*database/sql.DB).{Exec,Query}", system(request), 0, 2)
}

// request lets a counterexample pick a failure. Success is approximate, since an argument or a context may rule it out.
func request(c call) exec.Value {
	for i, arg := range c.Args {
		if _, isPointer := c.Types[i].(*types.Pointer); isPointer {
			c.Check(c.Ne(arg[1], c.Zero))
		}
	}
	for _, i := range functions[rowOf(c.Callee)].Written {
		c.WriteThrough(c.Args[i], c.Types[i], c.True, exec.Approximate(c.Name()))
	}
	err := c.choose(c.ResultBool(), c.deviceError(), c.GuessValue("the error of "+c.Name(), errorType))
	if c.Results().Len() == 1 {
		return c.Answer(err)
	}
	value := c.GuessValue(c.Name(), c.result(0))
	if types.IsInterface(c.result(0)) {
		c.knowIf(c.isNil(err), c.Not(c.isNil(value)))
	} else {
		c.knowIf(c.isNil(err), c.Ne(value[1], c.Zero))
	}
	return c.Answer(value, err)
}
