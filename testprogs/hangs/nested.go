package hangs

// want: refuted
//
//fair:terminates
//fair:ints math
func InnerUndoesOuter(n int) {
	for i := 0; i < n; i++ {
		for j := 0; j < 3 && i > 2; j++ {
			i--
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func EverLongerRounds(n int) {
	for n > 0 {
		for i := 0; i < n; i++ {
		}
		n++
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func MovesItAllBack(x, y int) {
	for x > 0 {
		for x > 0 {
			x--
			y++
		}
		for y > 0 {
			y--
			x += 2
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func WrongCounter(rows, cols int) {
	for r := 0; r < rows; r++ {
		for c := 0; c < cols; r++ {
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func ThreeDeep(n int) {
	for i := 1; i <= n; i++ {
		for j := 0; j < i; j++ {
			for k := 0; k < j; k++ {
				n++
			}
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func OnlyOnTheFifthRound(n int) {
	for i := 0; i < n; i++ {
		for j := i; j > 0; {
			if i != 5 {
				j--
			}
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:requires x > 10
//fair:ints math
func DividesBySubtraction(x int) {
	for x > 5 {
		r := 0
		for t := 3 * x; t >= 2; t -= 2 {
			r++
		}
		x = r
	}
}
