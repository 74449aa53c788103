// Package outward makes the file MARKER in many ways. A want line names the call that a function must be left out for.
package outward

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"sort"
	"unsafe"
)

func mark() { _ = os.WriteFile("MARKER", nil, 0o666) }

// want: os.WriteFile
func Direct(n int) {
	for mark(); n != 0; {
	}
}

type marker struct{}

func (marker) String() string { mark(); return "" }

// want: os.WriteFile
func ThroughFmt(n int) {
	for _ = fmt.Sprint(marker{}); n != 0; {
	}
}

var table = map[bool]func(int8){true: func(int8) { mark() }}

// want: os.WriteFile
func ThroughTable(n int) {
	for table[true](0); n != 0; {
	}
}

// want: os.WriteFile
func ThroughCallback(n int) {
	for sort.Search(1, func(int) bool { mark(); return true }); n != 0; {
	}
}

// want: os.WriteFile
func InGoroutine(n int) {
	for n != 0 {
		go mark()
	}
}

// want: exec.Command
func Process(n int) {
	for _ = exec.Command("touch", "MARKER").Run(); n != 0; {
	}
}

// want: net.Listen
func Network(n int) {
	if listener, err := net.Listen("unix", "MARKER"); err == nil {
		for n != 0 {
			_ = listener.Addr()
		}
	}
}

// A Log can be had only from a function that makes a file.
type Log struct{ lines int }

func OpenLog() *Log { mark(); return &Log{} }

func (l *Log) Skip(n int) {
	for l.lines != n {
	}
}

type Saver interface{ Save() }

type Disk struct{}

func (Disk) Save() { mark() }

type Memory struct{}

func (Memory) Save() {}

// Store is safe with the one Saver, and so is never given the other.
func Store(s Saver, n int) {
	for s.Save(); n == 1; {
	}
}

var disguised = func(uint16) { mark() }

// Disguised hides its call from the call graph, so only the sandbox can stop it.
func Disguised(n int) {
	(*(*func(int16))(unsafe.Pointer(&disguised)))(0)
	for n != 0 {
	}
}
