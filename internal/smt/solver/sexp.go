package solver

import (
	"bufio"
	"errors"
	"strings"
)

var errNonsense = errors.New("the solver's answer makes no sense")

// Limits on one answer, against a process that prints without end.
const (
	maxAnswerBytes = 16 << 20
	maxAnswerDepth = 10_000
)

// A sexp is an atom, or a list if atom is empty.
type sexp struct {
	atom string
	list []sexp
}

// head gives the atom that a list starts with, or "".
func (e sexp) head() string {
	if len(e.list) == 0 {
		return ""
	}
	return e.list[0].atom
}

// info gives the value in an answer of the form (key value), or "".
func (e sexp) info(key string) string {
	if len(e.list) != 2 || e.head() != key {
		return ""
	}
	return e.list[1].atom
}

// A sexpReader reads s-expressions until it has read so many bytes.
type sexpReader struct {
	in   *bufio.Reader
	left int
}

func (r *sexpReader) byte() (byte, error) {
	if r.left--; r.left < 0 {
		return 0, errNonsense
	}
	return r.in.ReadByte()
}

func (r *sexpReader) next() (sexp, error) {
	var open [][]sexp
	for {
		c, err := r.byte()
		var e sexp
		switch {
		case err != nil:
			return e, err
		case c <= ' ':
			continue
		case c == ';':
			if _, err := r.quoted(c, '\n'); err != nil {
				return e, err
			}
			continue
		case c == '(' && len(open) < maxAnswerDepth:
			open = append(open, nil)
			continue
		case c == ')' && len(open) > 0:
			e.list, open = open[len(open)-1], open[:len(open)-1]
		case c == '(' || c == ')':
			err = errNonsense
		case c == '"' || c == '|':
			e.atom, err = r.quoted(c, c)
		default:
			e.atom, err = r.word(c)
		}
		if err != nil || len(open) == 0 {
			return e, err
		}
		open[len(open)-1] = append(open[len(open)-1], e)
	}
}

//fair:requires r.left >= 0
//fair:terminates
func (r *sexpReader) quoted(first, last byte) (string, error) {
	text := []byte{first}
	for {
		c, err := r.byte()
		if text = append(text, c); err != nil || c == last {
			return string(text), err
		}
	}
}

//fair:requires r.left >= 0
//fair:terminates
func (r *sexpReader) word(first byte) (string, error) {
	text := []byte{first}
	for {
		c, err := r.byte()
		if err != nil {
			return "", err
		}
		if c <= ' ' || strings.IndexByte(`()";|`, c) >= 0 {
			return string(text), r.in.UnreadByte()
		}
		text = append(text, c)
	}
}
