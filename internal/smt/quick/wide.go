package quick

import (
	"cmp"
	"encoding/binary"
	"math/big"
	"math/bits"
)

// A wide is an integer of 128 bits. The limits of Go's own integers, which most queries mention, do not fit in 64.
type wide struct {
	hi int64
	lo uint64
}

// wideBits is the size up to which two wides can be added with no overflow.
const wideBits = 125

func wideOf(n int64) wide { return wide{n >> 63, uint64(n)} }

func (a wide) add(b wide) wide {
	lo, carry := bits.Add64(a.lo, b.lo, 0)
	return wide{a.hi + b.hi + int64(carry), lo}
}

func (a wide) neg() wide { return wide{^a.hi, ^a.lo}.add(wide{0, 1}) }

func (a wide) abs() wide {
	if a.hi < 0 {
		return a.neg()
	}
	return a
}

func (a wide) mul(b wide) wide {
	hi, lo := bits.Mul64(a.lo, b.lo)
	return wide{int64(hi) + a.hi*int64(b.lo) + b.hi*int64(a.lo), lo}
}

func (a wide) compare(b wide) int {
	if a.hi != b.hi {
		return cmp.Compare(a.hi, b.hi)
	}
	return cmp.Compare(a.lo, b.lo)
}

func (a wide) bitLen() int {
	if a = a.abs(); a.hi != 0 {
		return 64 + bits.Len64(uint64(a.hi))
	}
	return bits.Len64(a.lo)
}

// quoRem divides toward zero, and gives the size of the remainder.
func (a wide) quoRem(d uint64) (wide, uint64) {
	size := a.abs()
	lo, rest := bits.Div64(uint64(size.hi)%d, size.lo, d)
	q := wide{int64(uint64(size.hi) / d), lo}
	if a.hi < 0 {
		q = q.neg()
	}
	return q, rest
}

// wideOfBig converts an n of at most wideBits.
func wideOfBig(n *big.Int) wide {
	if n.IsInt64() {
		return wideOf(n.Int64())
	}
	var bytes [16]byte
	n.FillBytes(bytes[:])
	size := wide{int64(binary.BigEndian.Uint64(bytes[:])), binary.BigEndian.Uint64(bytes[8:])}
	if n.Sign() < 0 {
		return size.neg()
	}
	return size
}

func (a wide) big() *big.Int {
	if a == wideOf(int64(a.lo)) {
		return big.NewInt(int64(a.lo))
	}
	var bytes [16]byte
	size := a.abs()
	binary.BigEndian.PutUint64(bytes[:], uint64(size.hi))
	binary.BigEndian.PutUint64(bytes[8:], size.lo)
	n := new(big.Int).SetBytes(bytes[:])
	if a.hi < 0 {
		n.Neg(n)
	}
	return n
}
