package quick

import (
	"math/big"
	"math/bits"
)

// A number is an exact rational in lowest terms. It needs no memory of its own unless it is large.
// The zero number is 0.
type number struct {
	top   wide
	under uint64   // the denominator less one
	large *big.Rat // if not nil, it alone counts
}

// bottomBits is the size of the largest denominator that is kept in place.
const bottomBits = 62

var one, minusOne = integer(1), integer(-1)

func integer(n int64) number { return number{top: wideOf(n)} }

func numberOf(n *big.Int) number {
	if n.BitLen() > wideBits {
		return number{large: new(big.Rat).SetInt(n)}
	}
	return number{top: wideOfBig(n)}
}

func numberOfRat(r *big.Rat) number {
	switch {
	case r.Num().BitLen() > wideBits:
	case r.IsInt():
		return number{top: wideOfBig(r.Num())}
	case r.Denom().BitLen() <= bottomBits:
		return number{top: wideOfBig(r.Num()), under: r.Denom().Uint64() - 1}
	}
	return number{large: r}
}

func fraction(top wide, bottom uint64) number {
	_, rest := top.quoRem(bottom)
	divisor := bottom
	for rest != 0 {
		divisor, rest = rest, divisor%rest
	}
	top, _ = top.quoRem(divisor)
	return number{top: top, under: bottom/divisor - 1}
}

// rat returns a value that must not be modified.
func (a number) rat() *big.Rat {
	switch {
	case a.large != nil:
		return a.large
	case a.under == 0:
		return new(big.Rat).SetInt(a.top.big())
	}
	r := new(big.Rat).SetInt(a.top.big())
	r.Denom().SetUint64(a.under + 1) // it is in lowest terms already
	return r
}

func (a number) bottom() wide { return wide{0, a.under + 1} }

func (a number) isSmallInteger() bool { return a.under == 0 && a.large == nil }

func (a number) isInteger() bool { return a.under == 0 && (a.large == nil || a.large.IsInt()) }

func (a number) isZero() bool { return a == number{} }

func (a number) negative() bool { return a.top.hi < 0 || a.large != nil && a.large.Sign() < 0 }

// crossable reports whether the numerator of each of a and b can be multiplied by the denominator of the other, in place.
func crossable(a, b number) bool {
	sizeA, sizeB := bits.Len64(a.under+1), bits.Len64(b.under+1)
	return a.large == nil && b.large == nil && sizeA+sizeB <= bottomBits && a.top.bitLen()+sizeB < wideBits && b.top.bitLen()+sizeA < wideBits
}

func (a number) add(b number) number {
	if a.isZero() {
		return b
	}
	if a.isSmallInteger() && b.isSmallInteger() {
		if sum := a.top.add(b.top); uint64(sum.hi+1<<(wideBits-65)) < 1<<(wideBits-64) {
			return number{top: sum}
		}
	}
	if crossable(a, b) {
		return fraction(a.top.mul(b.bottom()).add(b.top.mul(a.bottom())), (a.under+1)*(b.under+1))
	}
	return combine(a, b, (*big.Int).Add, (*big.Rat).Add)
}

func (a number) neg() number {
	if a.large != nil {
		return number{large: new(big.Rat).Neg(a.large)}
	}
	return number{top: a.top.neg(), under: a.under}
}

func (a number) sub(b number) number { return a.add(b.neg()) }

func (a number) mul(b number) number {
	switch {
	case a == one || b.isZero():
		return b
	case b == one || a.isZero():
		return a
	case a.large != nil || b.large != nil || a.top.bitLen()+b.top.bitLen() > wideBits:
	case a.under == 0 && b.under == 0:
		return number{top: a.top.mul(b.top)}
	case bits.Len64(a.under+1)+bits.Len64(b.under+1) <= bottomBits:
		return fraction(a.top.mul(b.top), (a.under+1)*(b.under+1))
	}
	return combine(a, b, (*big.Int).Mul, (*big.Rat).Mul)
}

// combine computes with large numbers. Most are integers, for which a big.Rat would do much needless work.
func combine(a, b number, onIntegers func(z, x, y *big.Int) *big.Int, onFractions func(z, x, y *big.Rat) *big.Rat) number {
	result := new(big.Rat)
	if a.isInteger() && b.isInteger() {
		onIntegers(result.Num(), a.bigInt(), b.bigInt())
	} else {
		onFractions(result, a.rat(), b.rat())
	}
	return numberOfRat(result)
}

// inverse returns 1/a, for an a that is not zero.
func (a number) inverse() number {
	if a.large != nil || a.top.bitLen() > bottomBits {
		return numberOfRat(new(big.Rat).Inv(a.rat()))
	}
	inverse := number{top: a.bottom(), under: a.top.abs().lo - 1}
	if a.negative() {
		return inverse.neg()
	}
	return inverse
}

func (a number) compare(b number) int {
	switch {
	case a.under == b.under && a.large == nil && b.large == nil:
		return a.top.compare(b.top)
	case a.isInteger() && b.isInteger():
		return a.bigInt().Cmp(b.bigInt())
	case crossable(a, b):
		return a.top.mul(b.bottom()).compare(b.top.mul(a.bottom()))
	}
	return a.rat().Cmp(b.rat())
}

func (a number) floor() number {
	switch {
	case a.isInteger():
		return a
	case a.large != nil:
		return numberOf(new(big.Int).Div(a.large.Num(), a.large.Denom()))
	}
	q, _ := a.top.quoRem(a.under + 1)
	if a.negative() {
		q = q.add(wideOf(-1))
	}
	return number{top: q}
}

// bigInt converts an integer. The result must not be modified.
func (a number) bigInt() *big.Int {
	if a.large != nil {
		return a.large.Num()
	}
	return a.top.big()
}

// hash is equal for equal numbers.
func (a number) hash() uint64 {
	if a.large != nil {
		return uint64(a.large.Num().BitLen())
	}
	return a.top.lo + 31*uint64(a.top.hi) + 961*a.under
}
