package probe

// A Comparison is one that the instrumented code made, of two integers or two strings.
type Comparison struct {
	Place    uint32 // a hash of its position
	Width    uint8  // of the integers in bytes, or 0 for strings
	Constant bool   // X is a constant
	X, Y     uint64
	S, T     string
}

var (
	// Compared, if not nil, hears of each comparison.
	Compared func(Comparison)
	// Counters holds the compiler's coverage counters, one for each edge.
	Counters []byte
	// DataStart and DataEnd enclose the package variables of the whole program.
	DataStart, DataEnd uintptr
)

// The compiler calls these, by the names that link.go.txt gives them.

func Compare1(x, y uint8, place uint)       { compare(uint64(x), uint64(y), place, 1, false) }
func Compare2(x, y uint16, place uint)      { compare(uint64(x), uint64(y), place, 2, false) }
func Compare4(x, y uint32, place uint)      { compare(uint64(x), uint64(y), place, 4, false) }
func Compare8(x, y uint64, place uint)      { compare(x, y, place, 8, false) }
func Constant1(x, y uint8, place uint)      { compare(uint64(x), uint64(y), place, 1, true) }
func Constant2(x, y uint16, place uint)     { compare(uint64(x), uint64(y), place, 2, true) }
func Constant4(x, y uint32, place uint)     { compare(uint64(x), uint64(y), place, 4, true) }
func Constant8(x, y uint64, place uint)     { compare(x, y, place, 8, true) }
func CompareFolded(s, t string, place uint) { CompareStrings(s, t, place) }

func compare(x, y uint64, place uint, width uint8, constant bool) {
	if Compared != nil {
		Compared(Comparison{Place: uint32(place), Width: width, Constant: constant, X: x, Y: y})
	}
}

// CompareStrings copies its arguments, since the compiler takes it that they do not escape.
func CompareStrings(s, t string, place uint) {
	const longest = 64
	if Compared != nil && len(s) <= longest && len(t) <= longest {
		Compared(Comparison{Place: uint32(place), S: string(append([]byte(nil), s...)), T: string(append([]byte(nil), t...))})
	}
}
