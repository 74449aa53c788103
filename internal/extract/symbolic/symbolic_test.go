package symbolic

import (
	"go/token"
	"math"
	"math/rand/v2"
	"testing"
	"unicode/utf8"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A formula is the result of an operation on variables, with what is known of its approximations.
type formula struct {
	*Domain
	operands      []*term.Term
	result, known *term.Term
}

// compile runs op once, at the given effort, on variables for the given leaves.
func compile(effort int, op func(s *State, operands []*term.Term) *term.Term, leaves ...layout.Leaf) formula {
	f := formula{Domain: NewDomain(ts.New("F", term.NewTable(), nil), Options{Fset: token.NewFileSet(), Effort: effort})}
	s := f.Start()
	for _, leaf := range leaves {
		f.operands = append(f.operands, f.Terms.Var("x", term.Int, f.RangeOf(leaf)))
	}
	f.known = f.Timeless("test", func() { f.result = op(&s, f.operands) })
	return f
}

// admits reports whether f can give want: it is the result, or else meets all that is known of the one approximation.
func (f formula) admits(want int64, operands ...int64) bool {
	tb, values := f.Terms, term.Subst{}
	for i, n := range operands {
		values[f.operands[i]] = tb.Int(n)
	}
	if f.System.Info[f.result].Approx {
		values[f.result] = tb.Int(want)
	}
	return f.result.Range.Contains(tb.Int(want).Value) && tb.Apply(values, tb.And(f.known, tb.Eq(f.result, tb.Int(want)))).IsTrue()
}

func apply[T int8 | uint8 | int64](op token.Token, x, y T) int64 {
	return int64(map[token.Token]func() T{
		token.ADD: func() T { return x + y }, token.SUB: func() T { return x - y }, token.MUL: func() T { return x * y },
		token.QUO: func() T { return x / y }, token.REM: func() T { return x % y }, token.AND: func() T { return x & y },
		token.OR: func() T { return x | y }, token.XOR: func() T { return x ^ y }, token.AND_NOT: func() T { return x &^ y },
		token.SHL: func() T { return x << y }, token.SHR: func() T { return x >> y },
	}[op]())
}

func testArithmetic[T int8 | uint8 | int64](t *testing.T, leaf layout.Leaf, effort int, ops ...token.Token) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() T { return T(int64(random.IntN(3)-1)<<(leaf.Bits-1) + int64(random.Uint64())>>random.IntN(80)) }
	for _, op := range ops {
		f := compile(effort, func(s *State, v []*term.Term) *term.Term { return s.IntegerArithmetic(op, v[0], v[1], leaf) }, leaf, leaf)
		for range 300 {
			x, y := draw(), draw()
			if y == 0 && (op == token.QUO || op == token.REM) || y < 0 && (op == token.SHL || op == token.SHR) {
				continue
			}
			if want := apply(op, x, y); !f.admits(want, int64(x), int64(y)) {
				t.Fatalf("%T at effort %d: %d %v %d is %d, which the model rules out", x, effort, x, op, y, want)
			}
		}
	}
}

func TestArithmetic(t *testing.T) {
	ops := []token.Token{token.ADD, token.SUB, token.MUL, token.QUO, token.REM, token.AND, token.OR, token.XOR, token.AND_NOT, token.SHL, token.SHR}
	wide := layout.Leaf{Class: layout.Integer, Bits: 64, Signed: true}
	testArithmetic[int8](t, layout.Leaf{Class: layout.Integer, Bits: 8, Signed: true}, 0, ops...)
	testArithmetic[uint8](t, layout.Leaf{Class: layout.Integer, Bits: 8}, 0, ops...)
	testArithmetic[int64](t, wide, MaxEffort, ops...)
	testArithmetic[int64](t, wide, 0, token.AND)
}

var floats = []float64{
	0, 5e-324, 1e-323, 1.5e-323, 1e-300, 0.1, 0.5, 1, 1.5, 2, 3, 1 << 24, 1 << 52, 1 << 53, 1<<53 + 2, 1 << 54, 1e30, 1e300,
	math.SmallestNonzeroFloat32, math.MaxFloat32, math.MaxFloat64, math.Inf(1), math.NaN(),
}

func testFloats[T float32 | float64](t *testing.T, bits int) {
	leaf := layout.Leaf{Class: layout.Float, Bits: bits}
	var numbers []T
	for _, f := range floats {
		numbers = append(numbers, T(f), -T(f))
	}
	code := func(x T) int64 { return FloatCode(float64(x), bits) }
	for op, real := range map[token.Token]func(x, y T) T{
		token.ADD: func(x, y T) T { return x + y }, token.SUB: func(x, y T) T { return x - y },
		token.MUL: func(x, y T) T { return x * y }, token.QUO: func(x, y T) T { return x / y },
	} {
		general := compile(0, func(s *State, v []*term.Term) *term.Term { return s.FloatArithmetic(op, v[0], v[1], bits) }, leaf, leaf)
		for _, y := range numbers {
			byConstant := compile(0, func(s *State, v []*term.Term) *term.Term {
				return s.FloatArithmetic(op, v[0], s.tb.Int(code(y)), bits)
			}, leaf)
			for _, x := range numbers {
				if want := real(x, y); !general.admits(code(want), code(x), code(y)) || !byConstant.admits(code(want), code(x)) {
					t.Fatalf("%T: %v %v %v is %v, which the model rules out", x, x, op, y, want)
				}
			}
		}
	}
}

func TestFloats(t *testing.T) {
	testFloats[float32](t, 32)
	testFloats[float64](t, 64)
}

func TestDecodeRune(t *testing.T) {
	octet := layout.Leaf{Class: layout.Integer, Bits: 8}
	// The size is the last digit of the result, in base 8.
	f := compile(1, func(s *State, v []*term.Term) *term.Term {
		r, size := s.DecodeRune(func(i *term.Term) *term.Term { return v[i.Value.Int64()] }, v[4])
		return s.tb.Add(s.tb.Mul(r, s.tb.Int(8)), size)
	}, octet, octet, octet, octet, octet)
	edges := []byte{0, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc1, 0xc2, 0xdf, 0xe0, 0xec, 0xed, 0xef, 0xf0, 0xf4, 0xf5, 0xff}
	for _, a := range edges {
		for _, b := range edges {
			for _, rest := range [][2]byte{{0x80, 0xbf}, {0xbf, 0xc0}, {0x7f, 0x80}} {
				for length := 1; length <= utf8.UTFMax; length++ {
					text := []byte{a, b, rest[0], rest[1]}[:length]
					if r, size := utf8.DecodeRune(text); !f.admits(int64(r)*8+int64(size), int64(a), int64(b), int64(rest[0]), int64(rest[1]), int64(length)) {
						t.Fatalf("% x is %U of size %d, which the model rules out", text, r, size)
					}
				}
			}
		}
	}
}

func TestEncodeRune(t *testing.T) {
	for i := range int64(utf8.UTFMax) {
		f := compile(0, func(s *State, v []*term.Term) *term.Term {
			return s.domain.EncodedByte(v[0], s.domain.RuneLen(v[0]), i)
		},
			layout.Leaf{Class: layout.Integer, Bits: 32, Signed: true})
		for _, r := range []rune{-1, 0, 0x7f, 0x80, 0x7ff, 0x800, 0xd7ff, 0xd800, 0xdfff, 0xe000, 0xffff, 0x10000, 0x10ffff, 0x110000} {
			if text := string(r); i < int64(len(text)) && !f.admits(int64(text[i]), int64(r)) {
				t.Errorf("byte %d of %U is %x, which the model rules out", i, r, text[i])
			}
		}
	}
}
