package hangs

// want: refuted
//
//fair:terminates
//fair:ints math
func SecondLoopInheritsAnOddNumber(n int) {
	x := 1
	for range n {
		x += 2
	}
	for x != 0 {
		x -= 2
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func AfterTenThousand() {
	i := 0
	for i < 10000 {
		i++
	}
	for i > 9000 {
		i += 5
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func AfterASquareOfRounds() {
	total := 0
	for range 40 {
		for range 50 {
			total++
		}
	}
	for total == 2000 {
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func OnlyForOneLength(n int) {
	sum := 0
	for i := 0; i < n; i++ {
		sum += 3
	}
	for sum == 7500 {
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func ThreeLongPhases(x int) {
	for y := 0; x > 0; {
		switch {
		case y < 5000:
			y++
		case y < 90000:
			y += 7
			x--
		default:
			x++
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func TurnsRoundLate() {
	for x, v := 1000000, -500; x > 0; v++ {
		x += v
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func AfterATriangularSum() {
	x, y := 0, 0
	for i := 0; i < 100000; i++ {
		x += i
	}
	for x > y {
		y--
	}
}

// want: refuted
//
//fair:terminates
func AfterAMillionNestedRounds() {
	total := 0
	for range 1000 {
		for range 1000 {
			total++
		}
	}
	for total == 1000000 {
	}
}

// want: refuted
//
//fair:terminates
func AfterFillingATable(table *[256]uint32, n, step int) {
	for i := range table {
		sum := uint32(i)
		for range 8 {
			sum = sum>>1 ^ sum&1*0xedb88320
		}
		table[i] = sum
	}
	for n > 4711 {
		n -= step - 99
	}
}

// want: refuted
//
//fair:terminates
//fair:requires x > 1000000 && y > 1000000
//fair:ints math
func BrakesInTime(x, y int) {
	for x > 0 {
		x -= y
		y--
	}
}
