// Package hangs has one hang for each way of making an input. A want line names the entry point, and what it must be found to be.
package hangs

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"iter"
	"strings"
)

// want: hang Words
func Words(text string) (n int) {
	for at := 0; at < len(text); {
		if strings.HasPrefix(text[at:], "<!pragma") {
			continue
		}
		at++
	}
	return n
}

// want: suspect Chunks
func Chunks(r io.Reader) (sizes []uint16) {
	data, _ := io.ReadAll(r)
	if len(data) < 4 || binary.BigEndian.Uint32(data) != 0x89abcdef {
		return nil
	}
	for data = data[4:]; len(data) >= 2; {
		size := binary.LittleEndian.Uint16(data)
		if int(size) > len(data) {
			break
		}
		sizes, data = append(sizes, size), data[size:]
	}
	return sizes
}

// want: hang Comment
func Comment(r *bufio.Reader) {
	if c, _ := r.ReadByte(); c != '#' {
		return
	}
again:
	if c, _ := r.ReadByte(); c != '\n' {
		goto again
	}
}

type Mode int

const (
	Plain Mode = iota
	Padded
	Aligned Mode = 7001
)

type Options struct {
	Mode Mode
	Tabs *struct{}
	Step uint8
}

// want: hang Pad
func Pad(width uint8, o *Options) (column uint8) {
rows:
	for o != nil && o.Mode == Aligned && column < width {
		if column += o.Step; column < width {
			continue rows
		}
	}
	return column
}

// A Table is sound only as NewTable makes it.
type Table struct{ slots []string }

func NewTable() (*Table, error) { return &Table{slots: make([]string, 2)}, nil }

// want: hang Table.Put
func (t *Table) Put(key string) {
	i := len(key) % len(t.slots)
	for t.slots[i] != "" && t.slots[i] != key {
		i = (i + 1) % len(t.slots)
	}
	t.slots[i] = key
}

// want: hang Fields
func Fields(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for rest := text; rest != ""; {
			field, after, found := strings.Cut(rest, ",")
			if !yield(field) || !found {
				return
			}
			if !strings.HasPrefix(after, `"`) {
				rest = after
			}
		}
	}
}

// want: hang Visit
func Visit(ctx context.Context, data []byte, each func(byte)) {
	for len(data) > 0 {
		if each(data[0]); data[0] != 0xfe {
			data = data[1:]
		}
	}
}

type Strider interface{ Stride() int }

type Even struct{}

func (Even) Stride() int { return 2 }

type Still struct{}

func (Still) Stride() int { return 0 }

// want: hang Walk
func Walk(s Strider) (at int) {
	for at < 10 {
		at += s.Stride()
	}
	return at
}

// want: hang Find
func Find[S ~[]E, E int | string](list S, x E) int {
	low, high := 0, len(list)
	for low < high {
		if middle := (low + high) / 2; list[middle] < x {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

var macros = map[string]string{"alpha": "beta", "beta": "gamma", "gamma": "beta", "delta": "x"}

// want: hang Expand
func Expand(name string) string {
	if next, ok := macros[name]; ok {
		return Expand(next)
	}
	return name
}

// want: suspect Nest
func Nest(text string, depth int) int {
	if strings.HasPrefix(text, "(") {
		return Nest(text, depth+1)
	}
	return depth
}

// Tokens waits for a goroutine that spins.
func Tokens(text string) (n int) {
	tokens := make(chan byte)
	go lex(text, tokens)
	for range tokens {
		n++
	}
	return n
}

// want: hang Tokens
func lex(text string, tokens chan<- byte) {
	for text != "" {
		if text[0] != '$' {
			tokens <- text[0]
			text = text[1:]
		}
	}
	close(tokens)
}

type inflater struct{ src io.ByteReader }

func Inflate(src io.ByteReader) io.ReadCloser { return &inflater{src} }

func (*inflater) Close() error { return nil }

// want: hang ReadCloser.Read
func (z *inflater) Read([]byte) (int, error) {
	c, err := z.src.ReadByte()
	for err == nil && c == 'Z' {
		if next, err := z.src.ReadByte(); err == nil {
			c = next
		}
	}
	return 0, err
}

// Recovering swallows every panic, which must not keep a run from being stopped.
//
// want: hang Recovering
func Recovering(text string) error {
	for text != "" {
		func() {
			defer func() { _ = recover() }()
			for range text {
				_ = 1 / int(text[0]-'%')
			}
			text = text[1:]
		}()
	}
	return failure{errors.ErrUnsupported}
}

// A failure has a method that belongs to no package.
type failure struct{ error }
