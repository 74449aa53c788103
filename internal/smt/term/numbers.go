package term

import "math/big"

// Numbers are never modified, so the small ones are shared, and the others take one allocation.

const smallest, largest = -300, 1100

var smallNumbers = func() (all [largest - smallest + 1]big.Int) {
	for i := range all {
		all[i].SetInt64(int64(i + smallest))
	}
	return all
}()

var zero, one, minusOne = number(0), number(1), number(-1)

func number(n int64) *big.Int {
	if smallest <= n && n <= largest {
		return &smallNumbers[n-smallest]
	}
	return newNumber().SetInt64(n)
}

func newNumber() *big.Int {
	box := new(struct {
		n     big.Int
		words [4]big.Word
	})
	return box.n.SetBits(box.words[:0])
}

// short gives n if sums and products of such numbers fit in 64 bits.
func short(n *big.Int) (int64, bool) {
	switch words := n.Bits(); {
	case len(words) == 0:
		return 0, true
	case len(words) == 1 && words[0] < 1<<31:
		return int64(words[0]) * int64(n.Sign()), true
	}
	return 0, false
}

func plus(a, b *big.Int) *big.Int {
	x, shortX := short(a)
	y, shortY := short(b)
	switch {
	case shortX && shortY:
		return number(x + y)
	case shortX && x == 0:
		return b
	case shortY && y == 0:
		return a
	}
	return newNumber().Add(a, b)
}

func times(a, b *big.Int) *big.Int {
	x, shortX := short(a)
	y, shortY := short(b)
	switch {
	case shortX && shortY:
		return number(x * y)
	case shortX && x == 1, shortY && y == 0:
		return b
	case shortY && y == 1, shortX && x == 0:
		return a
	}
	return newNumber().Mul(a, b)
}

// Negated returns -n. Neither may be modified afterwards.
func Negated(n *big.Int) *big.Int { return times(n, minusOne) }

var powers = func() (all [129]*big.Int) {
	for i := range all {
		all[i] = new(big.Int).Lsh(big.NewInt(1), uint(i))
	}
	return all
}()

// Pow2 returns 2 to the power n, which must not be modified.
func Pow2(n int) *big.Int {
	if n < len(powers) {
		return powers[n]
	}
	return new(big.Int).Lsh(one, uint(n))
}

// plusTimes returns a + k*b, where nil is infinite.
func plusTimes(a, k, b *big.Int) *big.Int {
	if a == nil || b == nil {
		return nil
	}
	if _, ok := short(b); !ok && k == minusOne {
		return newNumber().Sub(a, b)
	}
	return plus(a, times(k, b))
}
