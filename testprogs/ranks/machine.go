package ranks

// Loops over integers that wrap, and over lengths and fields.

// want: proved
//
//fair:terminates
func ShiftOut(x uint32) {
	for x != 0 {
		x <<= 1
	}
}

// want: proved
//
//fair:terminates
func ShiftDown(x uint64) {
	for x >= 0x80 {
		x >>= 7
	}
}

// want: proved
//
//fair:terminates
func MaskWalks(x uint32) {
	for mask := uint32(1); mask != 0 && x&mask == 0; mask <<= 1 {
	}
}

// want: proved
//
//fair:terminates
func ByteMeetsByte(a, b uint8) {
	for a != b {
		a++
	}
}

// want: proved
//
//fair:terminates
func ByteWrapsNegative(b int8) {
	for b >= 0 {
		b += 3
	}
}

// want: proved
//
//fair:terminates
func DownPastZero(n uint16) {
	for i := n; i <= n && n < 60000; i-- {
	}
}

// want: proved
//
//fair:terminates
func AlignUp(n uint32) {
	for n%8 != 0 {
		n++
	}
}

// want: proved
//
//fair:terminates
func Chunks(s []byte, size int) {
	for size > 0 && len(s) > 0 {
		s = s[min(size, len(s)):]
	}
}

// want: proved
//
//fair:terminates
func BothEnds(s string) {
	for len(s) > 1 && s[0] == s[len(s)-1] {
		s = s[1 : len(s)-1]
	}
}

// want: proved
//
//fair:terminates
func Merge(a, b []int) {
	for len(a) > 0 || len(b) > 0 {
		if len(b) == 0 || len(a) > 0 && a[0] < b[0] {
			a = a[1:]
		} else {
			b = b[1:]
		}
	}
}

// want: proved
//
//fair:terminates
func PadTo(s []byte, n int) []byte {
	for len(s) < n {
		s = append(s, 0)
	}
	return s
}

// want: proved
//
//fair:terminates
func SiftUp(h []int, i int) {
	for i > 0 && h[(i-1)/2] > h[i] {
		h[i], h[(i-1)/2] = h[(i-1)/2], h[i]
		i = (i - 1) / 2
	}
}

// want: proved
//
//fair:terminates
func RemoveInPlace(s []int) []int {
	for i := 0; i < len(s); {
		if s[i] == 0 {
			s[i] = s[len(s)-1]
			s = s[:len(s)-1]
		} else {
			i++
		}
	}
	return s
}

// want: proved
//
//fair:terminates
func Partition(s []int, pivot int) {
	for i, j := 0, len(s)-1; i <= j; {
		for i <= j && s[i] < pivot {
			i++
		}
		for i <= j && s[j] > pivot {
			j--
		}
		if i <= j {
			s[i], s[j] = s[j], s[i]
			i++
			j--
		}
	}
}

// want: proved
//
//fair:terminates
func FieldBehindPointer(c *struct{ at, end int }) {
	for c.at < c.end {
		c.at++
	}
}

// want: proved
//
//fair:terminates
func ElementFalls(s []int, k int) {
	for s[k] > 0 {
		s[k]--
	}
}

// want: proved
//
//fair:terminates
func Fenwick(i uint32) {
	for i > 0 {
		i -= i & -i
	}
}

// want: proved
//
//fair:terminates
func BackoffCapped(total int32) {
	for wait := int32(1); total > 0; wait = min(2*wait, 1000) {
		total -= wait
	}
}
