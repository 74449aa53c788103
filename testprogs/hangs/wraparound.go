package hangs

// want: refuted
//
//fair:terminates
func EveryByte(visit func(byte)) {
	for b := byte(0); b <= 255; b++ {
		visit(b)
	}
}

// want: refuted
//
//fair:terminates
func UpToAByte(last uint8) (n int) {
	for b := uint8(0); b <= last; b++ {
		n++
	}
	return n
}

// want: refuted
//
//fair:terminates
func StridesPastTheTop(limit uint8) {
	for b := uint8(0); b < limit; b += 16 {
	}
}

// want: refuted
//
//fair:terminates
func SignedByteStride(limit int8) {
	for b := int8(1); b < limit; b += 5 {
		if b < 0 {
			b = 1
		}
	}
}

// want: refuted
//
//fair:terminates
func ShortCounter(n int) {
	for i := int16(0); int(i) < n; i++ {
	}
}

// want: refuted
//
//fair:terminates
func ThirtyTwoBitCounter(n int64) {
	for i := uint32(0); int64(i) < n; i++ {
	}
}

// want: refuted
//
//fair:terminates
func EvenStepsToAnOddEnd(end uint32) {
	for i := uint32(0); i != end; i += 2 {
	}
}

// want: refuted
//
//fair:terminates
func NextPowerOfTwo(n uint32) uint32 {
	p := uint32(1)
	for p < n {
		p <<= 1
	}
	return p
}

// want: refuted
//
//fair:terminates
func NextPowerOfTwo64(n uint64) uint64 {
	p := uint64(1)
	for p < n {
		p *= 2
	}
	return p
}

// want: refuted
//
//fair:terminates
func NextPowerOfTen(n uint16) (digits int) {
	for p := uint16(1); p <= n; p *= 10 {
		digits++
	}
	return digits
}

// want: refuted
//
//fair:terminates
func MagnitudeOfTheLeast(x int32) int32 {
	for x < 0 {
		x = -x
	}
	return x
}

// want: refuted
//
//fair:terminates
//fair:requires lo < hi
func MidpointOverflows(lo, hi uint8) {
	for lo < hi {
		lo = (lo+hi)/2 + 1
	}
}

// want: refuted
//
//fair:terminates
func DownByThrees(n uint) {
	for n >= 0 {
		n -= 3
	}
}

// want: refuted
//
//fair:terminates
func ChunksOfAnUnsignedRest(rest uint16) {
	for rest > 0 {
		rest -= 512
	}
}

// want: refuted
//
//fair:terminates
func CountsDownFromBelowZero(n int) {
	for n != 0 {
		n--
	}
}

// want: refuted
//
//fair:terminates
func CountsUpPastItsEnd(from, to int64) {
	for i := from; i != to; i++ {
	}
}

// want: refuted
//
//fair:terminates
func ShiftsInTheSign(x int16) (digits int) {
	for x != 0 {
		x >>= 4
		digits++
	}
	return digits
}

// want: refuted
//
//fair:terminates
func ShortCycleOfAGenerator(x uint8) {
	for x != 0 {
		x = 5*x + 4
	}
}
