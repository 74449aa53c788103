package term

import "sync"

// Walks and rewrites do little else than look terms up, and these do that several times faster than a map.

// A memo maps the IDs of terms to IDs, none of which is zero. The zero memo is empty.
type memo struct {
	entries []memoEntry // open addressing; the length is a power of two
	count   int
}

type memoEntry struct{ key, value int32 }

func (m *memo) place(key int32) *memoEntry {
	mask := uint64(len(m.entries) - 1)
	for i := uint64(key) * 0x9e3779b97f4a7c15 >> 32; ; i++ {
		if e := &m.entries[i&mask]; e.key == key || e.key == 0 {
			return e
		}
	}
}

func (m *memo) get(key int) int {
	if m.count == 0 {
		return 0
	}
	return int(m.place(int32(key)).value)
}

func (m *memo) put(key, value int) {
	if m.count++; 4*m.count > 3*len(m.entries) {
		old := m.entries
		m.entries = make([]memoEntry, max(16, 4*len(old)))
		for _, e := range old {
			if e.key != 0 {
				*m.place(e.key) = e
			}
		}
	}
	*m.place(int32(key)) = memoEntry{int32(key), int32(value)}
}

// A walker marks each term that it visits, by ID, with the number of the walk.
type walker struct {
	marks []uint64
	walk  uint64
}

var walkers = sync.Pool{New: func() any { return new(walker) }}

func (w *walker) visit(f func(*Term) bool, terms []*Term) {
	for _, t := range terms {
		if t.ID >= len(w.marks) {
			w.marks = append(w.marks, make([]uint64, t.ID+1-len(w.marks))...)
		}
		if w.marks[t.ID] != w.walk {
			if w.marks[t.ID] = w.walk; f(t) {
				w.visit(f, t.Args)
			}
		}
	}
}
