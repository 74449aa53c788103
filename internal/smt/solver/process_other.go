//go:build !unix

package solver

import (
	"os"
	"os/exec"
)

// isolate leaves the solver on the console, where Ctrl-C reaches it.
func isolate(*exec.Cmd) {}

func terminate(p *os.Process) {
	_ = p.Kill() // it may have ended already
}
