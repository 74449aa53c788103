package term

// A memo maps terms of one table to terms. Walks and rewrites do little else than look in one,
// and it does that several times faster than a map. The zero memo is empty.
type memo struct {
	entries []memoEntry // open addressing; the length is a power of two
	count   int
}

type memoEntry struct{ key, value *Term }

func (m *memo) place(key *Term) *memoEntry {
	mask := uint64(len(m.entries) - 1)
	for i := uint64(key.ID) * 0x9e3779b97f4a7c15 >> 32; ; i++ {
		if e := &m.entries[i&mask]; e.key == key || e.key == nil {
			return e
		}
	}
}

func (m *memo) get(key *Term) *Term {
	if m.count == 0 {
		return nil
	}
	return m.place(key).value
}

func (m *memo) put(key, value *Term) {
	if m.count++; 4*m.count > 3*len(m.entries) {
		old := m.entries
		m.entries = make([]memoEntry, max(16, 4*len(old)))
		for _, e := range old {
			if e.key != nil {
				*m.place(e.key) = e
			}
		}
	}
	*m.place(key) = memoEntry{key, value}
}
