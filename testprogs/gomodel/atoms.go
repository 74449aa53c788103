package gomodel

// want: proved
//
//fair:prove G {x + y == old0}
//fair:requires x + y == old0
func SwapIsOneStatement(x, y, old0 int) {
	x, y = y, x
}

// want: refuted
//
//fair:prove G {x == y}
//fair:requires x == y
func TwoStatements(x, y int8) {
	x++
	y++
}

// want: proved
//
//fair:prove G {c.n == c.spare}
//fair:requires c != nil && c.n == c.spare
func LiteralIsOneStatement(c *counter) {
	*c = counter{n: 1, spare: 1}
	*c = counter{}
}

func blink(p *int) {
	heavy()
	*p = 1
	*p = 0
}

// want: refuted
//
//fair:prove G {x == 0}
func SeenInCallee() {
	x := 0
	blink(&x)
}

// want: refuted
//
//fair:prove G {x == 0}
func SeenInClosure() {
	x := 0
	func() { x++; x-- }()
}

// want: proved
//
//fair:prove G {x > 0}
//fair:requires x > 0
func CapturedParameterKeepsItsValue(x int) {
	keep(&x)
}

// want: refuted
//
//fair:prove G {x == 5}
func ZeroBeforeDeclaration() int {
	x := 5
	return x
}

// want: proved
//
//fair:prove G {x == 0}
func InnerVariableIsAnother() int {
	x := 0
	if x := 1; x > 0 {
		return x
	}
	return x
}

// want: proved
//
//fair:prove F G {n == 2}
func ResultAfterDefer() (n int) {
	defer func() { n++ }()
	return 1
}

// want: proved
//
//fair:prove G {a == b}
func ReturnIsOneStatement() (a, b int) { return 1, 1 }

// want: refuted
//
//fair:prove G ({s[0] > 0} | {s[0] <= 0})
func FalseWhereItPanics(s []int) {}

// want: proved
//
//fair:prove G {x + 1 > x}
func AnnotationsNeverWrap(x int8) {}

// want: refuted
//
//fair:prove G {len(m) < 2}
func SeenInMap() {
	m := map[int]bool{1: true}
	m[2] = true
	delete(m, 2)
}

// want: proved
//
//fair:prove G {i == v}
func RangeAssignsAtOnce() (i, v int) {
	for i, v = range [2]int{0, 1} {
	}
	return i, v
}

// want: proved
//
//fair:prove G {a == b}
func CallAssignsAtOnce() {
	var a, b int
	a, b = ReturnIsOneStatement()
	_, _ = a, b
}

// want: proved
//
//fair:prove G {m[0] == x}
func MapAndVariableAtOnce() {
	m, x := map[int]int{}, 0
	m[0], x = 1, 1
	x, m[0] = 2, 2
	_ = x
}

// want: refuted
//
//fair:prove G {s[0] == 0}
//fair:requires len(s) > 0 && s[0] == 0
func SeenInAppend(s []int) {
	_ = append(s[:0], 1)
	s[0] = 0
}

// want: proved
//
//fair:prove F call(step)
func CallThroughInterface(s stepper) { s.step() }

// want: proved
//
//fair:prove !call(step) U done
func DeferredCallStartsLate(c *counter) {
	defer c.step()
	//fair:event done
}

// want: proved
//
//fair:prove !call(blink) U call(answer)
func ArgumentsComeFirst(s []int) { blink(&s[answer()]) }

// want: proved
//
//fair:prove G !call(step)
func MethodValueIsNoCall(c *counter) {
	f := c.step
	f()
}

func announce() {
	//fair:event announced
}

var announcers = [...]func(){announce}

func announceFromTable() {
	heavy()
	announcers[0]()
}

// want: refuted
//
//fair:prove G !announced
func EventBehindTable() { announceFromTable() }

type announcer struct{}

func (announcer) step() { announce() }

// want: refuted
//
//fair:prove G !announced
func EventBehindStruct() { (&holder{s: announcer{}}).runMethod() }
