package reachable

type Walker struct{ step int }

func NewWalker() *Walker { return &Walker{step: 1} }

func (w *Walker) Slow() { w.step /= 2 }

// Walk stands still after Slow.
//
// want: refuted
//
//fair:terminates
func (w *Walker) Walk(n int) {
	for n > 0 {
		n -= w.step
	}
}

type Ring struct{ size int }

func NewRing(size int) (*Ring, error) { return &Ring{size: size}, nil }

// want: refuted
//
//fair:terminates
func (r *Ring) Wrap(n int) int {
	for n >= r.size {
		n -= r.size
	}
	return n
}

type Odd struct{ n int }

func NewOdd(k int) *Odd { return &Odd{n: 2*k + 1} }

// Spin would spin on an even number, which no Odd holds.
//
// want: proved
// open: parity is not among the facts about fields
//
//fair:terminates
func (o *Odd) Spin() {
	for o.n%2 == 0 {
	}
}

type Pacer struct{ step int }

func NewPacer() *Pacer { return &Pacer{step: 1} }

//fair:requires step > 0 && step < 100
func (p *Pacer) Set(step int) { p.step = step }

// Walk would stand still only after a call of Set that breaks its precondition.
//
// want: proved
// open: the facts about fields do not use preconditions
//
//fair:terminates
func (p *Pacer) Walk(n int) {
	for n > 0 {
		n -= p.step
	}
}
