//go:build unix && !linux

package hunt

import "syscall"

// dieWithParent has no system call to use here. A child exits when its pipe closes.
func dieWithParent(*syscall.SysProcAttr) {}
