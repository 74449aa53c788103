//go:build amd64 || arm64

package sandbox

import (
	"runtime"
	"syscall"
	"unsafe"
)

// maxData is a backstop: a child stops a run of its own accord long before.
const maxData = 1 << 30

// allowed lists the calls that the Go runtime needs. None gives a descriptor for anything outside the process.
var allowed = append([]uint32{
	syscall.SYS_FUTEX, syscall.SYS_NANOSLEEP, syscall.SYS_READ, syscall.SYS_WRITE, syscall.SYS_WRITEV, syscall.SYS_CLOSE,
	syscall.SYS_FCNTL, syscall.SYS_FSTAT, syscall.SYS_MMAP, syscall.SYS_MUNMAP, syscall.SYS_MREMAP, syscall.SYS_MPROTECT,
	syscall.SYS_MADVISE, syscall.SYS_BRK, syscall.SYS_RT_SIGACTION, syscall.SYS_RT_SIGPROCMASK, syscall.SYS_RT_SIGRETURN,
	syscall.SYS_SIGALTSTACK, syscall.SYS_SCHED_YIELD, syscall.SYS_SCHED_GETAFFINITY, syscall.SYS_CLOCK_GETTIME,
	syscall.SYS_CLOCK_NANOSLEEP, syscall.SYS_GETTIMEOFDAY, syscall.SYS_GETRUSAGE, syscall.SYS_GETPID, syscall.SYS_GETTID,
	syscall.SYS_GETUID, syscall.SYS_GETEUID, syscall.SYS_GETGID, syscall.SYS_GETEGID, syscall.SYS_UNAME, syscall.SYS_PRCTL,
	syscall.SYS_EPOLL_CREATE1, syscall.SYS_EPOLL_CTL, syscall.SYS_EPOLL_PWAIT, syscall.SYS_EVENTFD2,
	syscall.SYS_SET_ROBUST_LIST, syscall.SYS_RESTART_SYSCALL, syscall.SYS_EXIT, syscall.SYS_EXIT_GROUP, sysSeccomp,
}, allowedHere...)

// From linux/seccomp.h and linux/prctl.h.
const (
	sysClone3     = 435
	setNoNewPrivs = 38
	setFilter     = 1
	allThreads    = 1

	allow = 0x7fff0000
	fail  = 0x00050000
	kill  = 0x80000000

	numberOffset, archOffset, argumentOffset = 0, 4, 16
)

func confine(fatal bool) bool {
	verdict := uint32(kill)
	if !fatal {
		verdict = fail | uint32(syscall.EPERM)
		for resource, bound := range map[int]uint64{syscall.RLIMIT_DATA: maxData, syscall.RLIMIT_CORE: 0, syscall.RLIMIT_FSIZE: 0} {
			_ = syscall.Setrlimit(resource, &syscall.Rlimit{Cur: bound, Max: bound}) // it fails if the bound is lower already
		}
	}
	code := filter(verdict)
	program := &syscall.SockFprog{Len: uint16(len(code)), Filter: &code[0]}
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if _, _, errno := syscall.RawSyscall6(syscall.SYS_PRCTL, setNoNewPrivs, 1, 0, 0, 0, 0); errno != 0 {
		return false
	}
	thread, _, errno := syscall.RawSyscall(sysSeccomp, setFilter, allThreads, uintptr(unsafe.Pointer(program)))
	return errno == 0 && thread == 0
}

// filter returns a BPF program that gives the verdict to each call that is not allowed.
func filter(verdict uint32) []syscall.SockFilter {
	const equals, has = syscall.BPF_JEQ, syscall.BPF_JSET
	load := func(offset uint32) syscall.SockFilter {
		return syscall.SockFilter{Code: syscall.BPF_LD | syscall.BPF_W | syscall.BPF_ABS, K: offset}
	}
	when := func(test uint16, k uint32, elseSkip uint8) syscall.SockFilter {
		return syscall.SockFilter{Code: syscall.BPF_JMP | test | syscall.BPF_K, K: k, Jf: elseSkip}
	}
	answer := func(k uint32) syscall.SockFilter {
		return syscall.SockFilter{Code: syscall.BPF_RET | syscall.BPF_K, K: k}
	}

	code := []syscall.SockFilter{load(archOffset), {Code: syscall.BPF_JMP | equals, K: auditArch, Jt: 1}, answer(kill), load(numberOffset)}
	for _, number := range allowed {
		code = append(code, when(equals, number, 1), answer(allow))
	}
	return append(code,
		// Its flags are out of a filter's sight. The C library falls back on clone.
		when(equals, sysClone3, 1), answer(fail|uint32(syscall.ENOSYS)),
		// Threads, but no processes.
		when(equals, syscall.SYS_CLONE, 4), load(argumentOffset), when(has, syscall.CLONE_THREAD, 1), answer(allow), answer(verdict),
		// Signals to its own threads, by which the runtime preempts.
		when(equals, syscall.SYS_TGKILL, 3), load(argumentOffset), when(equals, uint32(syscall.Getpid()), 1), answer(allow),
		answer(verdict))
}
