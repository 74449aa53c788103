package ranks

// Loops from everyday code: scanners, searches, rings and parsers.

// want: proved
//
//fair:terminates
func CountNumbers(s string) int {
	n := 0
	for i := 0; i < len(s); {
		if s[i] >= '0' && s[i] <= '9' {
			for i < len(s) && s[i] >= '0' && s[i] <= '9' {
				i++
			}
			n++
		} else {
			i++
		}
	}
	return n
}

// want: proved
//
//fair:terminates
func CountWords(s string) int {
	n := 0
	for len(s) > 0 {
		i := 0
		for i < len(s) && s[i] == ' ' {
			i++
		}
		s = s[i:]
		j := 0
		for j < len(s) && s[j] != ' ' {
			j++
		}
		s = s[j:]
		n++
	}
	return n
}

// want: proved
//
//fair:terminates
func MatchWildcard(s, p string) bool {
	i, j, star, mark := 0, 0, -1, 0
	for i < len(s) {
		if j < len(p) && p[j] == '*' {
			star, mark = j, i
			j++
		} else if j < len(p) && p[j] == s[i] {
			i++
			j++
		} else if star >= 0 {
			mark++
			i, j = mark, star+1
		} else {
			return false
		}
	}
	return true
}

// want: proved
//
//fair:terminates
func Varint(b []byte) (x uint64) {
	for shift := uint(0); shift < 64; shift += 7 {
		if len(b) == 0 {
			return
		}
		c := b[0]
		b = b[1:]
		x |= uint64(c&0x7f) << shift
		if c < 0x80 {
			break
		}
	}
	return
}

// want: proved
//
//fair:terminates
func NextPowerOfTwo(n uint32) uint32 {
	p := uint32(1)
	for p < n && p < 1<<31 {
		p <<= 1
	}
	return p
}

// want: proved
//
//fair:terminates
func SearchInclusive(s []int, k int) int {
	lo, hi := 0, len(s)-1
	for lo <= hi {
		m := lo + (hi-lo)/2
		if s[m] == k {
			return m
		} else if s[m] < k {
			lo = m + 1
		} else {
			hi = m - 1
		}
	}
	return -1
}

// want: proved
//
//fair:terminates
func SearchLast(s []int, k int) int {
	lo, hi := 0, len(s)-1
	for lo < hi {
		m := (lo + hi + 1) / 2
		if s[m] <= k {
			lo = m
		} else {
			hi = m - 1
		}
	}
	return lo
}

// want: proved
//
//fair:terminates
func Gallop(s []int, k int) int {
	step := 1
	for step < len(s) && s[step] < k {
		step = step*2 + 1
	}
	return step
}

// want: proved
//
//fair:terminates
func WrapWords(words []string, width int) (lines int) {
	for i := 0; i < len(words); lines++ {
		used := len(words[i])
		i++
		for i < len(words) && used+1+len(words[i]) <= width {
			used += 1 + len(words[i])
			i++
		}
	}
	return
}

// want: proved
//
//fair:terminates
func OverlappingChunks(s string, size, overlap int) (n int) {
	if size <= 0 || overlap < 0 || overlap >= size || size > 1<<30 {
		return
	}
	for at := 0; at < len(s); n++ {
		end := min(at+size, len(s))
		if end == len(s) {
			break
		}
		at = end - overlap
	}
	return
}

// want: proved
//
//fair:terminates
func Intersect(a, b []int) (n int) {
	i, j := 0, 0
	for i < len(a) && j < len(b) {
		switch {
		case a[i] < b[j]:
			i++
		case a[i] > b[j]:
			j++
		default:
			i++
			j++
			n++
		}
	}
	return
}

// want: proved
//
//fair:terminates
func PairUp(q []int) {
	for len(q) > 1 {
		q = append(q[2:], q[0]+q[1])
	}
}

// want: proved
//
//fair:terminates
func ThreeWayPartition(s []int) {
	lo, mid, hi := 0, 0, len(s)-1
	for mid <= hi {
		switch s[mid] {
		case 0:
			s[lo], s[mid] = s[mid], s[lo]
			lo++
			mid++
		case 1:
			mid++
		default:
			s[mid], s[hi] = s[hi], s[mid]
			hi--
		}
	}
}

// want: proved
//
//fair:terminates
func YearOfDay(days int32) int {
	year := 1980
	for days > 365 {
		if year%4 == 0 {
			if days <= 366 {
				break
			}
			days -= 366
		} else {
			days -= 365
		}
		year++
	}
	return year
}

// want: proved
//
//fair:terminates
func SkipOptions(b []byte) (n int) {
	for off := 0; off+2 <= len(b); n++ {
		l := int(b[off+1])
		if l < 2 {
			return
		}
		off += l
	}
	return
}

// want: proved
//
//fair:terminates
func FollowPointers(b []byte) (n int) {
	off, jumps := 0, 0
	for off < len(b) {
		c := int(b[off])
		if c == 0 {
			return
		}
		if c >= 0xc0 {
			jumps++
			if jumps > 10 {
				return
			}
			off = c & 0x3f
		} else {
			off += c + 1
		}
	}
	return
}

// want: proved
//
//fair:terminates
func DrainMap(m map[int]bool) {
	for len(m) > 0 {
		for k := range m {
			delete(m, k)
			break
		}
	}
}

// want: proved
//
//fair:terminates
func Quickselect(s []int, k int) int {
	lo, hi := 0, len(s)-1
	for lo < hi {
		p, at := s[hi], lo
		for i := lo; i < hi; i++ {
			if s[i] < p {
				s[i], s[at] = s[at], s[i]
				at++
			}
		}
		if at == k {
			break
		} else if at < k {
			lo = at + 1
		} else {
			hi = at - 1
		}
	}
	return lo
}

// want: proved
//
//fair:terminates
func GrowCapacity(c, need int) int {
	if c <= 0 || need > 1<<50 {
		return 0
	}
	for c < need {
		if c < 256 {
			c *= 2
		} else {
			c += c / 4
		}
	}
	return c
}

// want: proved
//
//fair:terminates
func WalkLine(x0, y0, x1, y1 int16) {
	x, y := int(x0), int(y0)
	for x != int(x1) || y != int(y1) {
		if x < int(x1) {
			x++
		} else if x > int(x1) {
			x--
		}
		if y < int(y1) {
			y++
		} else if y > int(y1) {
			y--
		}
	}
}

// want: proved
//
//fair:terminates
func Tokenize(s string) int {
	state, n := 0, 0
	for i := 0; i < len(s); {
		switch state {
		case 0:
			if s[i] == '"' {
				state = 1
				i++
			} else {
				state = 2
			}
		case 1:
			if s[i] == '"' {
				state = 0
			}
			i++
		default:
			if s[i] == ' ' {
				state = 0
			}
			i++
			n++
		}
	}
	return n
}

// want: proved
//
//fair:terminates
func Submasks(m uint16) (n int) {
	for s := m; s > 0; s = (s - 1) & m {
		n++
	}
	return
}

// want: proved
//
//fair:terminates
func CommonAncestor(x, y int) {
	for x != y && x > 0 && y > 0 {
		if x > y {
			x /= 2
		} else {
			y /= 2
		}
	}
}

// want: proved
//
//fair:terminates
func SpiralOrder(rows, cols int16) {
	top, bottom, left, right := 0, int(rows)-1, 0, int(cols)-1
	for top <= bottom && left <= right {
		for j := left; j <= right; j++ {
		}
		top++
		for i := top; i <= bottom; i++ {
		}
		right--
		if top <= bottom {
			for j := right; j >= left; j-- {
			}
			bottom--
		}
	}
}

// want: proved
//
//fair:terminates
func ProbeWrapping(t []int, k int, hash func(int) uint32) int {
	n := len(t)
	if n == 0 {
		return -1
	}
	start := int(hash(k)) % n
	for i := start; ; {
		if t[i] == k {
			return i
		}
		i++
		if i == n {
			i = 0
		}
		if i == start {
			return -1
		}
	}
}

// want: proved
//
//fair:terminates
func ProbeModulo(t []int, k int, hash func(int) uint32) int {
	n := len(t)
	if n == 0 {
		return -1
	}
	start := int(hash(k)) % n
	for i := start; ; {
		if t[i] == k {
			return i
		}
		i = (i + 1) % n
		if i == start {
			return -1
		}
	}
}

// want: proved
//
//fair:terminates
func ProbeMasked(t *[64]int, k int, h uint8) int {
	start := h & 63
	for i := start; ; {
		if t[i] == k {
			return int(i)
		}
		i = (i + 1) & 63
		if i == start {
			return -1
		}
	}
}

// want: proved
//
//fair:terminates
func NextReady(t []bool, cur int) int {
	if cur < 0 || cur >= len(t) {
		return -1
	}
	for i := (cur + 1) % len(t); i != cur; i = (i + 1) % len(t) {
		if t[i] {
			return i
		}
	}
	return cur
}

// want: proved
//
//fair:terminates
func DrainRing(r *struct{ at, end int }, buf []int) (s int) {
	if r.end < 0 || r.end >= len(buf) {
		return
	}
	for r.at != r.end {
		s += buf[r.at]
		r.at = (r.at + 1) % len(buf)
	}
	return
}

// want: proved
//
//fair:terminates
func PreviousReady(t []bool, cur int) int {
	if cur < 0 || cur >= len(t) {
		return -1
	}
	for i := cur; ; {
		i--
		if i < 0 {
			i = len(t) - 1
		}
		if t[i] || i == cur {
			return i
		}
	}
}
