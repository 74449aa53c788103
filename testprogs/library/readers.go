package library

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"strings"
)

// Fill asks a reader at its end for ever.
//
// want: refuted
//
//fair:finite Read
//fair:terminates
func Fill(r io.Reader, p []byte) error {
	for len(p) > 0 {
		n, err := r.Read(p)
		if err != nil && err != io.EOF {
			return err
		}
		p = p[n:]
	}
	return nil
}

// FillFixed counts the end as an error.
//
// want: proved
//
//fair:finite Read
//fair:terminates
func FillFixed(r io.Reader, p []byte) error {
	for len(p) > 0 {
		n, err := r.Read(p)
		if err != nil {
			return err
		}
		p = p[n:]
	}
	return nil
}

// Send tries a failed write again.
//
// want: refuted
//
//fair:terminates
func Send(w io.Writer, p []byte) {
	for len(p) > 0 {
		n, err := w.Write(p)
		if err != nil {
			log.Printf("write: %v", err)
		}
		p = p[n:]
	}
}

// SendFixed leans on the rule that a short write comes with an error.
//
// want: proved
//
//fair:terminates
func SendFixed(w io.Writer, p []byte) error {
	for len(p) > 0 {
		n, err := w.Write(p)
		if err != nil {
			return err
		}
		p = p[n:]
	}
	return nil
}

// CountLines stops at io.EOF, and at no other error.
//
// want: refuted
//
//fair:finite ReadString
//fair:terminates
func CountLines(in io.Reader) (n int) {
	r := bufio.NewReader(in)
	for {
		if _, err := r.ReadString('\n'); err == io.EOF {
			return n
		}
		n++
	}
}

// CountLinesFixed stops at any.
//
// want: proved
//
//fair:finite ReadString
//fair:terminates
func CountLinesFixed(in io.Reader) (n int) {
	r := bufio.NewReader(in)
	for {
		line, err := r.ReadString('\n')
		if err != nil && line == "" {
			return n
		}
		n++
	}
}

// Confirm asks again when standard input is closed.
//
// want: refuted
//
//fair:finite ReadString
//fair:terminates
func Confirm() bool {
	in := bufio.NewReader(os.Stdin)
	for {
		fmt.Print("Go on? ")
		answer, _ := in.ReadString('\n')
		switch strings.TrimSpace(answer) {
		case "y":
			return true
		case "n":
			return false
		}
	}
}

// ConfirmFixed takes that for a no.
//
// want: proved
//
//fair:finite ReadString
//fair:terminates
func ConfirmFixed() bool {
	in := bufio.NewReader(os.Stdin)
	for {
		fmt.Print("Go on? ")
		answer, err := in.ReadString('\n')
		if err != nil {
			return false
		}
		switch strings.TrimSpace(answer) {
		case "y":
			return true
		case "n":
			return false
		}
	}
}

// SkipBlanks looks at a comment, and never takes it.
//
// want: refuted
// open: the search for a hang may run out of work
//
//fair:finite Peek
//fair:terminates
func SkipBlanks(r *bufio.Reader) {
	for {
		next, err := r.Peek(1)
		if err != nil {
			return
		}
		switch next[0] {
		case ' ':
			r.Discard(1)
		case '#':
		default:
			return
		}
	}
}

// SkipBlanksFixed takes both.
//
// want: proved
//
//fair:finite Peek, Discard
//fair:terminates
func SkipBlanksFixed(r *bufio.Reader) {
	for {
		next, err := r.Peek(1)
		if err != nil || next[0] != ' ' && next[0] != '#' {
			return
		}
		r.Discard(1)
	}
}

// Quoted never sees the end of a literal that is not closed.
//
// want: refuted
//
//fair:terminates
func Quoted(source string) string {
	var text strings.Builder
	for r := bufio.NewReader(strings.NewReader(source)); ; {
		c, _, _ := r.ReadRune()
		if c == '"' {
			return text.String()
		}
		text.WriteRune(c)
	}
}

// QuotedFixed does.
//
// want: proved
//
//fair:terminates
func QuotedFixed(source string) string {
	var text strings.Builder
	for r := bufio.NewReader(strings.NewReader(source)); ; {
		c, _, err := r.ReadRune()
		if err != nil || c == '"' {
			return text.String()
		}
		text.WriteRune(c)
	}
}

// Header waits for an end mark whether or not there are lines.
//
// want: refuted
//
//fair:terminates
func Header(document string) (lines []string) {
	in := bufio.NewScanner(strings.NewReader(document))
	for in.Scan(); in.Text() != "---"; in.Scan() {
		lines = append(lines, in.Text())
	}
	return lines
}

// HeaderFixed asks the scanner.
//
// want: proved
//
//fair:terminates
func HeaderFixed(document string) (lines []string) {
	in := bufio.NewScanner(strings.NewReader(document))
	for in.Scan() && in.Text() != "---" {
		lines = append(lines, in.Text())
	}
	return lines
}

// Commands takes the end of its input for an empty line.
//
// want: refuted
//
//fair:finite Scan
//fair:terminates
func Commands(r io.Reader) (n int) {
	for in := bufio.NewScanner(r); ; n++ {
		if !in.Scan() {
			continue
		}
		if in.Text() == "quit" {
			return n
		}
	}
}

// CommandsFixed takes it for the end.
//
// want: proved
//
//fair:finite Scan
//fair:terminates
func CommandsFixed(r io.Reader) (n int) {
	for in := bufio.NewScanner(r); in.Scan() && in.Text() != "quit"; {
		n++
	}
	return n
}

func nextField(r *strings.Reader) (byte, error) {
	b, err := r.ReadByte()
	if err != nil {
		return 0, fmt.Errorf("reading a field: %w", err)
	}
	return b, nil
}

// Fields compares a wrapped error with ==.
//
// want: refuted
//
//fair:terminates
func Fields(record string) (n int) {
	for r := strings.NewReader(record); ; n++ {
		if _, err := nextField(r); err == io.EOF {
			return n
		}
	}
}

// FieldsFixed unwraps it.
//
// want: proved
//
//fair:terminates
func FieldsFixed(record string) (n int) {
	for r := strings.NewReader(record); ; n++ {
		if _, err := nextField(r); errors.Is(err, io.EOF) {
			return n
		}
	}
}

// Blocks knows one of the two ways in which a full read meets the end.
//
// want: refuted
//
//fair:finite ReadFull
//fair:terminates
func Blocks(r io.Reader) (n int) {
	for block := make([]byte, 512); ; n++ {
		if _, err := io.ReadFull(r, block); errors.Is(err, io.ErrUnexpectedEOF) {
			return n
		}
	}
}

// BlocksFixed stops at both.
//
// want: proved
//
//fair:finite ReadFull
//fair:terminates
func BlocksFixed(r io.Reader) (n int) {
	for block := make([]byte, 512); ; n++ {
		if _, err := io.ReadFull(r, block); err != nil {
			return n
		}
	}
}

// Skip counts on the file being as long as it was told.
//
// want: refuted
//
//fair:finite Read
//fair:terminates
func Skip(f *os.File, left int) {
	for buf := make([]byte, 4096); left > 0; {
		n, _ := f.Read(buf[:min(left, len(buf))])
		left -= n
	}
}

// SkipFixed leans on a file giving bytes or an error.
//
// want: proved
//
//fair:terminates
func SkipFixed(f *os.File, left int) error {
	for buf := make([]byte, 4096); left > 0; {
		n, err := f.Read(buf[:min(left, len(buf))])
		if err != nil {
			return err
		}
		left -= n
	}
	return nil
}
