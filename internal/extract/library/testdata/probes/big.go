package probes

import "math/big"

// BigArithmetic goes beyond 64 bits and back.
func BigArithmetic(a, b int64) (int, int, int64, int64, uint64, int, uint, int64) {
	x, y, z := big.NewInt(a), new(big.Int).SetInt64(b), new(big.Int).SetUint64(7)
	sign, order := x.Sign(), x.Cmp(y)
	z.Mul(x, z).Lsh(z, 70).Add(z, y).Rsh(z, 72).Sub(z, y)
	y.Set(y).Neg(y)
	return sign, order, z.Int64(), y.Int64(), x.Abs(x).Uint64(), z.BitLen(), z.Bit(0), new(big.Int).Set(x).Int64()
}

func BigDivision(a int64, kind int) (int64, int64) {
	x, y, rest := big.NewInt(a), big.NewInt(-10), new(big.Int)
	switch kind & 3 {
	case 0:
		rest.Rem(x, y)
		x.Quo(x, y)
	case 1:
		rest.Mod(x, y)
		x.Div(x, y)
	case 2:
		x.QuoRem(x, y, rest)
	default:
		x.DivMod(x, y, rest)
	}
	return x.Int64(), rest.Int64()
}
