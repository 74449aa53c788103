package hangs

import (
	"encoding/binary"
	"errors"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"
)

// want: refuted
//
//fair:terminates
func SkipComment(src string, i int) int {
	for i < len(src) {
		if src[i] == '*' {
			if i+1 < len(src) && src[i+1] == '/' {
				return i + 2
			}
			continue
		}
		i++
	}
	return i
}

// want: refuted
//
//fair:terminates
func Chunks(data []byte) (n int) {
	for off := 0; off+8 <= len(data); {
		size := binary.BigEndian.Uint32(data[off:])
		if string(data[off+4:off+8]) == "IEND" {
			break
		}
		off += int(size)
		n++
	}
	return n
}

// want: refuted
//
//fair:terminates
func DNSName(msg []byte, off int) (name string, err error) {
	for {
		if off < 0 || off >= len(msg) {
			return "", errors.New("short")
		}
		c := int(msg[off])
		off++
		switch c & 0xC0 {
		case 0:
			if c == 0 {
				return name, nil
			}
			if off+c > len(msg) {
				return "", errors.New("short")
			}
			name += string(msg[off:off+c]) + "."
			off += c
		case 0xC0:
			if off >= len(msg) {
				return "", errors.New("short")
			}
			off = (c^0xC0)<<8 | int(msg[off])
		default:
			return "", errors.New("bad")
		}
	}
}

// want: refuted
//
//fair:terminates
func Wrap(text string, width int) (lines []string) {
	for len(text) > width {
		cut := strings.LastIndexByte(text[:width], ' ')
		if cut < 0 {
			cut = width
		}
		lines = append(lines, text[:cut])
		text = text[cut:]
	}
	return append(lines, text)
}

// want: refuted
//
//fair:terminates
func Words(s string) (n int) {
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case unicode.IsSpace(r):
			s = s[size:]
		case unicode.IsLetter(r):
			s = s[size:]
			n++
		}
	}
	return n
}

// want: refuted
//
//fair:terminates
func Varints(b []byte) (sum uint64) {
	for len(b) > 0 {
		v, n := binary.Uvarint(b)
		if n < 0 {
			break
		}
		sum += v
		b = b[n:]
	}
	return sum
}

// want: refuted
//
//fair:terminates
func SkipTo(r io.ByteReader) {
	for {
		b, _ := r.ReadByte()
		if b == 0xff {
			return
		}
	}
}

type tok struct {
	kind int
	text string
}

type parser struct {
	toks []tok
	pos  int
	errs []string
}

func (p *parser) peek() int {
	if p.pos >= len(p.toks) {
		return 0
	}
	return p.toks[p.pos].kind
}

func (p *parser) next() {
	if p.pos < len(p.toks) {
		p.pos++
	}
}

func (p *parser) item() {
	switch p.peek() {
	case 3:
		p.next()
	case 1:
		p.next()
		p.List()
	default:
		p.errs = append(p.errs, "unexpected")
	}
}

// want: refuted
//
//fair:terminates
func (p *parser) List() {
	for p.peek() != 2 && p.peek() != 0 {
		p.item()
	}
	p.next()
}

type Page struct {
	Items []string
	Next  string
}

type API interface {
	List(token string) (*Page, error)
}

// want: refuted
//
//fair:terminates
func All(api API) (all []string, err error) {
	token := ""
	for {
		page, err := api.List(token)
		if err != nil {
			return nil, err
		}
		all = append(all, page.Items...)
		if page.Next == "" {
			return all, nil
		}
	}
}

// want: refuted
//
//fair:terminates
func Unique(name string, taken map[string]bool) string {
	longer := name
	for taken[name] {
		longer += "x"
	}
	return longer
}

type tree struct {
	left, right, parent *tree
	key                 int
}

// want: refuted
//
//fair:terminates
func (t *tree) Find(key int) *tree {
	for t != nil {
		if key < t.key {
			t = t.left
		} else if key > t.key+1 {
			t = t.right
		} else if key == t.key {
			return t
		}
	}
	return nil
}

// want: refuted
//
//fair:terminates
func Ticks(lo, hi, step float64) (n int) {
	for x := lo; x <= hi; x += step {
		n++
	}
	return n
}

// want: refuted
//
//fair:terminates
func Normalise(a float64) float64 {
	for a > 360 {
		a -= 360
	}
	return a
}

// want: refuted
//
//fair:terminates
func TrimAll(s string) string {
	for strings.HasSuffix(s, "/") {
		s = strings.TrimSuffix(s, "//")
	}
	return s
}

// want: refuted
//
//fair:terminates
func Batches(items []int, workers int) (out [][]int) {
	size := len(items) / workers
	for i := 0; i < len(items); i += size {
		out = append(out, items[i:min(i+size, len(items))])
	}
	return out
}

// want: refuted
//
//fair:terminates
func WriteAll(w io.Writer, b []byte) {
	for len(b) > 0 {
		n, _ := w.Write(b)
		b = b[n:]
	}
}

// want: refuted
//
//fair:terminates
func Hoare(s []int, p int) int {
	i, j := 0, len(s)-1
	for i < j {
		for s[i] < p {
			i++
		}
		for s[j] > p {
			j--
		}
		s[i], s[j] = s[j], s[i]
	}
	return i
}

// want: refuted
//
//fair:terminates
func DFS(adj [][]int, v int) {
	for _, w := range adj[v] {
		DFS(adj, w)
	}
}

// want: refuted
//
//fair:terminates
func Newton(n uint32) uint32 {
	x, prev := n, uint32(0)
	for x != prev {
		prev = x
		x = (x + n/x) / 2
	}
	return x
}

// want: refuted
//
//fair:terminates
func Digits(n, base uint) (d int) {
	for n > 0 {
		n /= base
		d++
	}
	return d
}
