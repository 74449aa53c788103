package hunt

import "syscall"

// dieWithParent covers a child that is not yet watching its pipe when fairprove is killed.
func dieWithParent(attr *syscall.SysProcAttr) { attr.Pdeathsig = syscall.SIGKILL }
