package main

import (
	"fmt"
	"os"
	"runtime"
	"time"

	"golang.org/x/term"
)

// isTerminal reports whether f is a terminal that takes escape sequences.
func isTerminal(f *os.File) bool {
	return term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" &&
		(runtime.GOOS != "windows" || os.Getenv("WT_SESSION") != "")
}

func wantsColor(f *os.File) bool { return isTerminal(f) && os.Getenv("NO_COLOR") == "" }

// A status is a line on a terminal that is overwritten as the run goes on.
type status struct {
	enabled bool
	width   int // of what is showing
	shownAt time.Time
}

func (s *status) show(text string) {
	if !s.enabled || s.width > 0 && time.Since(s.shownAt) < 100*time.Millisecond {
		return
	}
	fmt.Fprintf(os.Stderr, "\r%-*s", s.width, text)
	s.width, s.shownAt = max(s.width, len(text)), time.Now()
}

func (s *status) clear() {
	if s.width > 0 {
		fmt.Fprintf(os.Stderr, "\r%*s\r", s.width, "")
		s.width = 0
	}
}
