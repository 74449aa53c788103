package doublingfromzero

// Cell is a stored value and the room set aside for it.
type Cell struct {
	Data []byte
	Room uint32
}

// Shelf keeps values by key and totals the room they reserve.
type Shelf struct {
	Cells    map[string]Cell
	Reserved int64
}

func (s *Shelf) commit(key string, value []byte, room uint32) {
	s.Reserved += int64(room) - int64(s.Cells[key].Room)
	s.Cells[key] = Cell{Data: value, Room: room}
}

// Assign stores value, leaving spare room when a key outgrows its cell.
//
// want: proved
//
//fair:terminates
//fair:requires len(value) <= 1<<30
func (s *Shelf) Assign(key string, value []byte) {
	need := uint32(len(value))
	cell, known := s.Cells[key]
	if !known {
		cell.Room = need
	}
	if cell.Room == 0 {
		cell.Room = 1
	}
	for cell.Room < need {
		cell.Room *= 2
	}
	s.commit(key, value, cell.Room)
}

// Store stores value, leaving spare room when a key outgrows its cell.
//
// want: refuted
//
//fair:terminates
//fair:requires len(value) <= 1<<30
func (s *Shelf) Store(key string, value []byte) {
	need := uint32(len(value))
	cell, known := s.Cells[key]
	if !known {
		cell.Room = need
	}
	for cell.Room < need {
		cell.Room *= 2
	}
	s.commit(key, value, cell.Room)
}
