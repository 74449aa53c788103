package effects

import (
	"encoding/binary"
	"math/bits"
)

type bitset []uint64

func (b bitset) has(i int) bool { return i/64 < len(b) && b[i/64]&(1<<(i%64)) != 0 }

func (b *bitset) add(i int) {
	b.grow(i/64 + 1)
	(*b)[i/64] |= 1 << (i % 64)
}

func (b *bitset) addAll(other bitset) {
	b.grow(len(other))
	for i, word := range other {
		(*b)[i] |= word
	}
}

// without returns the members of b that other lacks, or nil if there are none.
func (b bitset) without(other bitset) (rest bitset) {
	for i, word := range b {
		if i < len(other) {
			word &^= other[i]
		}
		if word != 0 {
			if rest == nil {
				rest = make(bitset, len(b))
			}
			rest[i] = word
		}
	}
	return rest
}

func (b *bitset) grow(words int) {
	if words > len(*b) {
		*b = append(*b, make(bitset, words-len(*b))...)
	}
}

// all yields the members of b in order.
func (b bitset) all(yield func(int) bool) {
	for i, word := range b {
		for ; word != 0; word &= word - 1 {
			if !yield(64*i + bits.TrailingZeros64(word)) {
				return
			}
		}
	}
}

func (b bitset) count() (n int) {
	for _, word := range b {
		n += bits.OnesCount64(word)
	}
	return n
}

// appendTo appends a spelling of b that is the same for equal sets.
func (b bitset) appendTo(key []byte) []byte {
	for i, word := range b {
		if word != 0 {
			key = binary.LittleEndian.AppendUint64(binary.AppendUvarint(key, uint64(i+1)), word)
		}
	}
	return append(key, 0)
}
