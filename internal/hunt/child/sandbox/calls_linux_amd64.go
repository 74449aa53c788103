package sandbox

import "syscall"

const (
	auditArch    = 0xc000003e
	sysSeccomp   = 317
	sysGetrandom = 318
	sysRseq      = 334
)

var allowedHere = []uint32{sysGetrandom, sysRseq, syscall.SYS_ARCH_PRCTL, syscall.SYS_EPOLL_WAIT}
