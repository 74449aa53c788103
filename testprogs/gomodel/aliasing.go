// Package gomodel holds claims that a careless model of Go would get wrong.
package gomodel

type counter struct {
	n     int
	spare int
}

type list struct {
	values [2]int
	next   *list
}

// heavy stands in functions that are to be summarised rather than inlined.
func heavy() {
	heavy1()
	heavy1()
	heavy1()
	heavy1()
	heavy1()
	heavy1()
	heavy1()
	heavy1()
}
func heavy1() {
	heavy2()
	heavy2()
	heavy2()
	heavy2()
	heavy2()
	heavy2()
	heavy2()
	heavy2()
}
func heavy2() {
	heavy3()
	heavy3()
	heavy3()
	heavy3()
	heavy3()
	heavy3()
	heavy3()
	heavy3()
}
func heavy3() {}

func refill(c *counter) {
	heavy()
	c.n++
}

// p may point at c.n, which only the callee names.
//
// want: refuted
//
//fair:terminates
func PointerToFieldOfCallee(p *int, c *counter) {
	for *p > 0 {
		*p--
		refill(c)
	}
}

// A pointer to an element stays one, whatever the address of the slice.
//
// want: proved
//
//fair:terminates
func ElementIsNoField(s []int, c *counter) {
	p := &s[0]
	c.n = 1
	*p = 0
	for s[0] != 0 {
	}
}

// want: refuted
//
//fair:terminates
func SliceOfArrayField(s []int, l *list) {
	for s[0] > 0 {
		s[0]--
		l.values[1]++
	}
}

// want: proved
//
//fair:terminates
func FieldsDoNotOverlap(a, b *counter) {
	for a.n > 0 {
		a.n--
		b.spare++
	}
}

// want: proved
//
//fair:terminates
func NewMemoryIsNoInput(p *int) {
	q := new(int)
	for *p > 0 {
		*p--
		*q++
	}
}

// want: refuted
//
//fair:terminates
func ObjectsOfOneSiteDiffer() {
	var last *counter
	for {
		c := &counter{n: 1}
		if last != nil {
			last.n = 0
		}
		if last = c; c.n == 0 {
			return
		}
	}
}

type large struct{ cells [100]int }

var scratch [100]int

// want: proved
//
//fair:terminates
func ClearingOneStructLeavesTheRest(l *large) {
	scratch[3] = 1
	*l = large{}
	for scratch[3] == 0 {
	}
}

// want: proved
//
//fair:terminates
func EmptySliceIsNotNil(s []int) {
	for s != nil && s[:0:0] == nil {
	}
}

// want: proved
//
//fair:terminates
func NilSliceStaysNil(s []int) {
	for s == nil && append(s[:0:0], s...) != nil {
	}
}

// Whether the second append writes into a depends on the capacity that the first chose.
//
// want: refuted
//
//fair:terminates
func CapacityOfAppend() {
	a := append([]int(nil), 0)
	b := append(a, 0)
	b[0] = 1
	for a[0] == 1 {
	}
}

// want: refuted
//
//fair:terminates
func RequeuesForEver(job int) {
	queue := []int{job}
	for len(queue) > 0 {
		job, queue = queue[0], queue[1:]
		if job < 0 {
			queue = append(queue, job)
		}
	}
}

type empty struct{}

// Go leaves open whether two values of size zero have one address.
//
// want: refuted
// open: their comparison is approximate
//
//fair:terminates
func AddressesOfSizeZero() {
	a, b := new(empty), new(empty)
	for any(a) == any(b) {
	}
}

type scanner struct {
	current counter
	tokens  []counter
}

// No slice has a field of a struct as its element.
//
// want: proved
//
//fair:terminates
func ElementIsNoEmbeddedStruct(s *scanner) {
	s.tokens[0].n = 0
	s.current.n = 1
	for s.tokens[0].n == 1 {
	}
}
