package unannotated

// The five functions of this cycle pass their arguments round, and one of them shortens the text.

// want: proved
func Expression(s string, depth int) int { return sum(depth, s) }

// want: proved
func sum(depth int, s string) (n int) {
	for range depth {
		n += product(s, depth)
	}
	return n
}

// want: proved
func product(s string, depth int) int { return factor(s, depth+1) * factor(s, depth) }

// want: proved
func factor(s string, depth int) int {
	if s == "" || s[0] != '(' {
		return len(s)
	}
	return bracket(s[1:], depth)
}

// want: proved
func bracket(s string, depth int) int { return Expression(s, depth) }

// In this one, nothing shortens it.

// want: refuted
func Statement(s string) int { return block(s) }

// want: refuted
// open: no client can call it
func block(s string) int { return list(s) + 1 }

// want: refuted
// open: no client can call it
func list(s string) int { return item(s) + 1 }

// want: refuted
// open: no client can call it
func item(s string) int {
	if s == "" || s[0] != '{' {
		return 0
	}
	return Statement(s)
}

// The recursion of this one ends, and so only the function with the faulty loop is left.

// want: proved
func north(n int) {
	if n > 0 {
		east(n - 1)
	}
}

// want: proved
func east(n int) { south(n) }

// want: proved
func south(n int) { west(n) }

// want: refuted
// open: no client can call it
func west(n int) {
	for north(n); n < 0; {
	}
}

// It never calls itself at its own type.
//
// want: refuted
func AtAnotherType[T any](x T, n int) {
	AtAnotherType(0, n)
}

// want: proved
func AtAnotherTypeFixed[T any](x T, n int) {
	if n > 0 {
		AtAnotherTypeFixed(0, n-1)
	}
}

// The literal is handed out as well as called.
//
// want: refuted
func KeptLiteral() func() {
	var again func()
	again = func() { again() }
	again()
	return again
}

// want: proved
func KeptLiteralFixed() func(int) {
	var again func(int)
	again = func(n int) {
		if n > 0 {
			again(n - 1)
		}
	}
	again(3)
	return again
}

// This cycle is closed by a deferred literal, after a run-time error.

// want: refuted
// open: a deferred call is recursive
func Restart(s []int) { prepare(s) }

// want: refuted
// open: no client can call it
func prepare(s []int) { start(s) }

// want: refuted
// open: no client can call it
func start(s []int) { work(s) }

// want: refuted
// open: no client can call it
func work(s []int) {
	defer func() {
		if recover() != nil {
			Restart(s)
		}
	}()
	s[0]++
}
