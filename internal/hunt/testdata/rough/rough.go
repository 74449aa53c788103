// Package rough ends runs in every other way, on the road to its one hang.
package rough

import (
	"os"
	"runtime"
	"strings"
)

var kept [][]byte

// want: hang Handle
func Handle(command string) {
	switch {
	case strings.HasPrefix(command, "panic"):
		panic(command)
	case strings.HasPrefix(command, "exit"):
		os.Exit(3)
	case strings.HasPrefix(command, "quit"):
		runtime.Goexit()
	case strings.HasPrefix(command, "block"):
		select {}
	case strings.HasPrefix(command, "crash"):
		go func() { panic(command) }()
		select {}
	case strings.HasPrefix(command, "hoard"):
		kept = append(kept, make([]byte, 1<<36))
	case strings.HasPrefix(command, "print"):
		os.Stdout.WriteString(command)
	}
	for len(command) > 8 && command[:4] == "spin" && command[4:8] == "fast" && command[8] == '!' {
	}
}
