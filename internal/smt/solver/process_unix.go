//go:build unix

package solver

import (
	"os"
	"os/exec"
	"syscall"
)

// isolate gives the solver a process group, so that a wrapper script ends together with its children.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)
}

func terminate(p *os.Process) {
	_ = syscall.Kill(-p.Pid, syscall.SIGKILL) // it may have ended already
}
