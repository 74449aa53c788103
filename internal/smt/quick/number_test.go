package quick

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

// someInteger is often next to a power of two at which the representation changes.
func someInteger(r *rand.Rand) *big.Int {
	sizes := []uint{0, 0, 2, 30, 61, 62, 63, 64, 123, 124, 125, 126, 128, 400}
	n := new(big.Int).Lsh(big.NewInt(r.Int64N(3)-1), sizes[r.IntN(len(sizes))])
	return n.Add(n, big.NewInt(r.Int64N(13)-6))
}

func someRational(r *rand.Rand) *big.Rat {
	if bottom := someInteger(r); bottom.Sign() != 0 && r.IntN(2) == 0 {
		return new(big.Rat).SetFrac(someInteger(r), bottom)
	}
	return new(big.Rat).SetInt(someInteger(r))
}

func TestNumbersAgreeWithBigRat(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 30_000 {
		x, y := someRational(r), someRational(r)
		a, b := numberOfRat(x), numberOfRat(y)
		check := func(op string, got number, want *big.Rat) {
			if got.rat().Cmp(want) != 0 || got.isInteger() != want.IsInt() || got.isZero() != (want.Sign() == 0) ||
				got.negative() != (want.Sign() < 0) || got.hash() != numberOfRat(want).hash() {
				t.Fatalf("%s of %v and %v: got %v, want %v", op, x, y, got.rat(), want)
			}
		}
		check("sum", a.add(b), new(big.Rat).Add(x, y))
		check("difference", a.sub(b), new(big.Rat).Sub(x, y))
		check("product", a.mul(b), new(big.Rat).Mul(x, y))
		check("floor", a.floor(), new(big.Rat).SetInt(new(big.Int).Div(x.Num(), x.Denom())))
		if x.Sign() != 0 {
			check("inverse", a.inverse(), new(big.Rat).Inv(x))
		}
		if got := a.compare(b); got != x.Cmp(y) {
			t.Fatalf("comparing %v with %v gives %d", x, y, got)
		}
	}
}
