package modules

// A Window tests for the end with !=, so it relies on pos never passing it.
type Window struct {
	data     []byte
	pos, end int
}

func NewWindow(data []byte) *Window { return &Window{data: data, end: len(data)} }

func (w *Window) Step() {
	if w.pos < w.end {
		w.pos++
	}
}

func (w *Window) Reset(data []byte) {
	w.data = data
	w.end = len(data)
	w.pos = 0
}

// want: proved
func (w *Window) Drain() {
	for w.pos != w.end {
		w.Step()
	}
}

// The end is always the length.
//
// want: proved
//
//fair:terminates
func (w *Window) Finish() {
	for w.pos < len(w.data) {
		w.Step()
	}
}

// A Shrinker is a Window with one writer more, which can leave pos past the end.
type Shrinker struct{ at, limit int }

func NewShrinker() *Shrinker { return &Shrinker{limit: 8} }

func (s *Shrinker) Step() {
	if s.at < s.limit {
		s.at++
	}
}

func (s *Shrinker) Shrink() { s.limit = 0 }

// want: refuted
// open: it takes a sequence of calls
func (s *Shrinker) Drain() {
	for s.at != s.limit {
		s.Step()
	}
}

// A Notifier calls out between two assignments, and the client can come back in.
type Notifier struct {
	low, high int
	changed   func()
}

func NewNotifier(changed func()) *Notifier { return &Notifier{changed: changed} }

func (n *Notifier) Move() {
	n.low = 5
	n.changed()
	n.high = 5
}

// want: refuted
// open: it takes a call from within a callback
func (n *Notifier) Close() {
	for n.low != n.high {
		if n.low < n.high {
			n.low++
		}
	}
}

// A Faulter can panic between two assignments, and the client can recover.
type Faulter struct{ first, last int }

func NewFaulter() *Faulter { return &Faulter{} }

func (f *Faulter) Set(marks []bool) {
	f.first = 5
	_ = marks[0]
	f.last = 5
}

// want: refuted
// open: it takes a call that panics
func (f *Faulter) Close() {
	for f.first != f.last {
		if f.first < f.last {
			f.first++
		}
	}
}

// A Twin is changed under another name.
type (
	Twin      struct{ from, to int }
	otherTwin Twin
)

func NewTwin() *Twin { return &Twin{} }

func (t *Twin) Spoil() { (*otherTwin)(t).from = 1 }

// want: refuted
// open: it takes a sequence of calls
func (t *Twin) Close() {
	for t.from != t.to {
		if t.from < t.to {
			t.from++
		}
	}
}

// No guess has three fields in it.
//
//fair:invariant b.used + b.free == b.size && b.used >= 0 && b.free >= 0
type Budget struct{ used, free, size int }

func NewBudget() *Budget { return &Budget{free: 8, size: 8} }

func (b *Budget) Take() {
	if b.free > 0 {
		b.free--
		b.used++
	}
}

// want: proved
func (b *Budget) Spend() {
	for b.used < b.size {
		b.Take()
	}
}

// want: proved
func walk(from, to int) {
	for from != to {
		if from < to {
			from++
		}
	}
}

func Walk(a, b int) { walk(min(a, b), max(a, b)) }

func WalkOver(data []byte, i int) {
	if i < len(data) {
		walk(i, len(data))
	}
}

// One of its callers does not look.
//
// want: refuted
// open: no client can call it
func stroll(from, to int) {
	for from != to {
		if from < to {
			from++
		}
	}
}

func Stroll(a, b int) {
	stroll(min(a, b), max(a, b))
	func() { stroll(a, b) }()
}
