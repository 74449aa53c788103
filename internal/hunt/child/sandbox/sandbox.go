// Package sandbox has the kernel keep a child from files, the network and other processes.
//
// It backs up the analysis that chooses what to call. It imports nothing above
// syscall, so it is initialised before any package that could make a system call.
package sandbox

import "syscall"

// Required names the environment variable that forbids a child to run with no sandbox.
const Required = "FAIRPROVE_SANDBOX_REQUIRED"

// Start bounds the process. Until [Seal], a forbidden system call fails.
func Start() {
	if _, required := syscall.Getenv(Required); !confine(false) && required {
		println("this system has no sandbox for it")
		syscall.Exit(2)
	}
}

// Seal makes a forbidden system call end the process, so that no finding rests on its failure.
func Seal() { confine(true) }
