package input

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strconv"

	"github.com/fairprove/fairprove/internal/hunt/child/probe"
)

const maxText = 4096

// tokens holds the words and bracketed groups of the samples, each once, so that rare ones get their turn.
type tokens struct {
	list [][]byte
	done bool
}

func (m *Mutator) token() []byte {
	if !m.tokens.done {
		m.tokens.done = true
		seen := map[string]bool{}
		for _, sample := range m.Samples {
			for at := 0; at < len(sample) && len(m.tokens.list) < 1<<12; {
				end := tokenEnd(sample, at)
				if token := sample[at:end]; end-at > 1 && !seen[string(token)] {
					seen[string(token)], m.tokens.list = true, append(m.tokens.list, token)
				}
				at = end
			}
		}
	}
	if len(m.tokens.list) == 0 {
		return m.word()
	}
	return pick(m, m.tokens.list)
}

func inWord(c byte) bool { return c == '_' || '0' <= c && c <= '9' || 'a' <= c|0x20 && c|0x20 <= 'z' }

// tokenEnd returns the end of the word, the short group or the byte that starts at text[at].
func tokenEnd(text []byte, at int) int {
	const longestGroup = 24
	end := at + 1
	if i := bytes.IndexByte([]byte(`<([{"'`), text[at]); i >= 0 {
		return end + 1 + bytes.IndexByte(text[end:min(at+longestGroup, len(text))], `>)]}"'`[i])
	}
	for inWord(text[at]) && end < len(text) && inWord(text[end]) {
		end++
	}
	return end
}

// tokenRun returns the bounds of up to n tokens in a row.
func (m *Mutator) tokenRun(text []byte, n int) (start, end int) {
	target := m.IntN(len(text) + 1)
	for start = max(0, target-64); start < len(text); start = end {
		if end = tokenEnd(text, start); end > target {
			break
		}
	}
	for end = start; n > 0 && end < len(text); n-- {
		end = tokenEnd(text, end)
	}
	return start, end
}

func (m *Mutator) word() []byte {
	if len(m.Words) > 0 {
		return pick(m, m.Words)
	}
	return []byte{m.byte()}
}

func (m *Mutator) byte() byte {
	switch m.IntN(6) {
	case 0:
		return pick(m, []byte{0, 0, 1, 2, 4, 0x7f, 0x80, 0xff, 0xff})
	case 1:
		return pick(m, []byte(" \n\r\t\\\"'0a,:{}[]<>()"))
	case 2:
		if len(m.Numbers) > 0 {
			return byte(pick(m, m.Numbers))
		}
	case 3:
		return byte(' ' + m.IntN(95))
	}
	return byte(m.Uint32())
}

// donor returns a text to take parts from.
func (m *Mutator) donor() []byte {
	switch {
	case len(m.learned) > 0 && !m.oneIn(3):
		return pick(m, m.learned)
	case len(m.Samples) > 0:
		return pick(m, m.Samples)
	}
	return m.word()
}

// text returns a text for a new recipe.
func (m *Mutator) text() []byte {
	switch m.IntN(8) {
	case 0:
		return nil
	case 1:
		return m.word()
	case 2:
		return bytes.Repeat([]byte{m.byte()}, 1<<m.IntN(10))
	case 3:
		return []byte{m.byte()}
	case 4, 5:
		if len(m.Samples) > 0 {
			return pick(m, m.Samples)
		}
	}
	return m.donor()
}

// varyText returns a new text, and leaves the old one as it is.
func (m *Mutator) varyText(text []byte) []byte {
	at := m.IntN(len(text) + 1)
	end := min(len(text), at+1+m.IntN(1<<m.IntN(6)))
	over := func(part []byte) []byte { return splice(text, at, min(at+len(part), len(text)), part) }
	switch m.IntN(24) {
	case 0, 1:
		return splice(text, at, end, nil)
	case 2:
		return [][]byte{text[:at], text[:at], text[at:], nil}[m.IntN(4)]
	case 3, 4:
		return over([]byte{m.byte()})
	case 5:
		return splice(text, at, at, []byte{m.byte()})
	case 6:
		if at < len(text) {
			return over([]byte{pick(m, []byte{text[at] ^ 1<<m.IntN(8), text[at] + byte(m.IntN(9)) - 4})})
		}
	case 7:
		return over(m.field(text, at))
	case 8:
		return splice(text, at, pick(m, []int{at, end}), bytes.Repeat([]byte{m.byte()}, 1<<m.IntN(10)))
	case 9:
		part := text[at:end]
		at = m.IntN(len(text) + 1)
		if m.oneIn(2) {
			return over(part)
		}
		return splice(text, at, at, bytes.Repeat(part, 1<<m.IntN(1+m.IntN(4))))
	case 10:
		return splice(text, at, at, m.word())
	case 11:
		donor := m.donor()
		return splice(text, at, len(text), donor[m.IntN(len(donor)+1):])
	case 12:
		return m.sibling()
	case 13, 14, 15, 16:
		if len(m.hints) > 0 {
			return m.follow(text, pick(m, m.hints))
		}
	}
	return m.varyTokens(text)
}

// varyTokens inserts, replaces or deletes whole tokens, which keeps more of a text's syntax than changing bytes does.
func (m *Mutator) varyTokens(text []byte) []byte {
	start, end := m.tokenRun(text, m.IntN(2)*(1+m.IntN(2)))
	var part []byte
	switch m.IntN(8) {
	case 0:
		start, end = m.tokenRun(text, 1+m.IntN(3))
	case 1:
		part = m.word()
	case 2:
		part = m.token()
	case 3:
		from, to := m.tokenRun(text, 1+m.IntN(2))
		part = text[from:to]
	default:
		donor := m.donor()
		from, to := m.tokenRun(donor, 1+m.IntN(1+m.IntN(4)))
		part = donor[from:to]
	}
	return splice(text, start, end, part)
}

// sibling returns another text of the same input, or a piece of one: a key is often looked up in a document.
func (m *Mutator) sibling() []byte {
	for range 8 {
		if text := pick(m, m.list).Bytes; len(text) > 0 {
			start, end := m.tokenRun(text, 1)
			return [][]byte{text, bytes.Trim(text[start:end], `"'`)}[m.IntN(2)]
		}
	}
	return m.text()
}

// field returns an integer as a binary format might hold it: a length, an offset or a limit.
func (m *Mutator) field(text []byte, at int) []byte {
	n := pick(m, []uint64{0, 1, uint64(m.IntN(len(text) + 1)), uint64(at - m.IntN(9)), uint64(len(text) - at), 1<<m.IntN(64) - uint64(m.IntN(2)), -uint64(m.IntN(17))})
	switch m.IntN(8) {
	case 0:
		return binary.AppendUvarint(nil, n)
	case 1:
		return strconv.AppendInt(nil, int64(n), 10)
	}
	return encode(n, 1<<m.IntN(4), m.oneIn(2))
}

func encode(n uint64, width int, bigEndian bool) []byte {
	data := binary.LittleEndian.AppendUint64(nil, n)[:width]
	if bigEndian {
		slices.Reverse(data)
	}
	return data
}

// follow looks in text for one side of a comparison, and puts the other side in its place.
func (m *Mutator) follow(text []byte, c probe.Comparison) []byte {
	want, have := []byte(c.S), []byte(c.T)
	if c.Width > 0 {
		x := c.X
		if m.oneIn(4) {
			x += uint64(2*m.IntN(2)) - 1
		}
		// The value may have been widened since it was read.
		width := 1 << m.IntN(1+m.IntN(4))
		for width < 8 && (c.X|c.Y)>>(8*width) != 0 {
			width *= 2
		}
		width, bigEndian := min(width, int(c.Width)), m.oneIn(2)
		want, have = encode(x, width, bigEndian), encode(c.Y, width, bigEndian)
		if m.oneIn(10) {
			want, have = strconv.AppendInt(nil, int64(x), 10), strconv.AppendInt(nil, int64(c.Y), 10)
		}
	}
	if !c.Constant && (m.oneIn(2) || !bytes.Contains(text, have)) {
		want, have = have, want
	}
	from := m.IntN(len(text) + 1)
	for _, start := range []int{from, 0} {
		if i := bytes.Index(text[start:], have); i >= 0 {
			return splice(text, start+i, start+i+len(have), want)
		}
	}
	if c.Width > 0 && c.X < maxText && m.oneIn(2) {
		// It may be a length that was found too short.
		return append(slices.Clip(text), make([]byte, 1+m.IntN(1+int(c.X)))...)
	}
	return splice(text, from, from, want)
}

func splice(text []byte, start, end int, part []byte) []byte {
	out := slices.Concat(text[:start], part, text[end:])
	return out[:min(len(out), max(maxText, len(text)))]
}
