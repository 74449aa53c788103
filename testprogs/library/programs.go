package library

import (
	"bytes"
	"fmt"
	"log"
	"maps"
	"net"
	"slices"
	"strings"
	"time"
)

// Ask prompts for ever once standard input is closed.
//
// want: refuted
//
//fair:finite Scanln
//fair:terminates
func Ask() (choice int) {
	for choice < 1 || choice > 3 {
		fmt.Print("1, 2 or 3? ")
		fmt.Scanln(&choice)
	}
	return choice
}

// AskFixed gives up then.
//
// want: proved
//
//fair:finite Scanln
//fair:terminates
func AskFixed() (choice int) {
	for choice < 1 || choice > 3 {
		fmt.Print("1, 2 or 3? ")
		if _, err := fmt.Scanln(&choice); err != nil {
			return 0
		}
	}
	return choice
}

// Days goes through a calendar.
//
// want: proved
//
//fair:terminates
func Days(from, to time.Time) (days []string) {
	for day := from; !day.After(to); day = day.AddDate(0, 0, 1) {
		days = append(days, day.Format(time.DateOnly))
	}
	return days
}

// Settings ranges over the iterators of strings.
//
// want: proved
//
//fair:terminates
func Settings(config string) (n int) {
	for line := range strings.Lines(config) {
		for field := range strings.SplitSeq(line, ",") {
			n += len(field)
		}
	}
	return n
}

// Listing ranges over sorted keys, and writes as it goes.
//
// want: proved
//
//fair:terminates
func Listing(sizes map[string]int) string {
	var out bytes.Buffer
	for _, name := range slices.Sorted(maps.Keys(sizes)) {
		fmt.Fprintf(&out, "%s %d\n", name, sizes[name])
	}
	return out.String()
}

// Rule counts the bytes that it formats.
//
// want: proved
//
//fair:terminates
func Rule(width int) string {
	var out strings.Builder
	for i := 0; out.Len() < width; i++ {
		fmt.Fprintf(&out, "%d|", i%10)
	}
	return out.String()
}

type route []string

func (r route) String() (s string) {
	for _, hop := range r {
		s += "/" + hop
	}
	return s
}

// Trace logs a value whose String method has a loop.
//
// want: proved
//
//fair:terminates
func Trace(r route) {
	for ; len(r) > 0; r = r[1:] {
		log.Printf("left: %v", r)
	}
}

type cents int

// String formats itself, where go vet does not see it.
//
// want: refuted
//
//fair:terminates
func (c cents) String() string {
	var amount any = c
	return fmt.Sprintf("%v cents", amount)
}

type metres int

// String formats its number.
//
// want: proved
//
//fair:terminates
func (m metres) String() string { return fmt.Sprintf("%v m", int(m)) }

// Weeks drops the date that AddDate returns.
//
// want: refuted
//
//fair:terminates
func Weeks(from, to time.Time) (n int) {
	for day := from; day.Before(to); n++ {
		_ = day.AddDate(0, 0, 7)
	}
	return n
}

// Connect counts its tries in a variable that it declares anew.
//
// want: refuted
//
//fair:assume G F !waiting(Dial)
//fair:terminates
func Connect(address string) net.Conn {
	for tries := 0; tries < 3; {
		conn, err := net.Dial("tcp", address)
		if err == nil {
			return conn
		}
		tries := tries + 1
		log.Printf("try %d: %v", tries, err)
	}
	return nil
}

// ConnectFixed counts them.
//
// want: proved
//
//fair:assume G F !waiting(Dial)
//fair:terminates
func ConnectFixed(address string) net.Conn {
	for range 3 {
		if conn, err := net.Dial("tcp", address); err == nil {
			return conn
		}
	}
	return nil
}

// Outline splits a text that has no separator into itself.
//
// want: refuted
//
//fair:terminates
func Outline(text string, limit int) (n int) {
	if len(text) <= limit {
		return 1
	}
	for _, part := range strings.Split(text, "\n") {
		n += Outline(part, limit)
	}
	return n
}

// OutlineFixed recurs only where it has cut.
//
// want: proved
//
//fair:terminates
func OutlineFixed(text string, limit int) int {
	before, after, found := strings.Cut(text, "\n")
	if len(text) <= limit || !found {
		return 1
	}
	return OutlineFixed(before, limit) + OutlineFixed(after, limit)
}

// Pages asks for the same page again when a request fails.
//
// want: refuted
//
//fair:terminates
func Pages(fetch func(url string) (next string, err error), url string) (n int) {
	for !strings.EqualFold(url, "") {
		next, err := fetch(url)
		if err != nil {
			time.Sleep(time.Second)
			continue
		}
		url = strings.TrimSpace(next)
		n++
	}
	return n
}

// Comments removes comments, and looks for their end before their start.
//
// want: refuted
// open: only the first byte of a concatenation is known
//
//fair:terminates
func Comments(s string) string {
	for strings.Contains(s, "(") {
		open, end := strings.Index(s, "("), strings.Index(s, ")")
		if end < 0 {
			break
		}
		s = s[:open] + s[end+1:]
	}
	return s
}

// CommentsFixed looks behind it.
//
// want: proved
//
//fair:terminates
func CommentsFixed(s string) string {
	for strings.Contains(s, "(") {
		open := strings.Index(s, "(")
		end := strings.Index(s[open:], ")")
		if end < 0 {
			break
		}
		s = s[:open] + s[open+end+1:]
	}
	return s
}
