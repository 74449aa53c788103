//go:build unix && !linux

package solver

import "syscall"

// dieWithParent has no means here. An orphaned solver exits at the end of its input.
func dieWithParent(*syscall.SysProcAttr) {}
