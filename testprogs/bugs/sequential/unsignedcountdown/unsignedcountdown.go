package unsignedcountdown

import "errors"

var errWidth = errors.New("field is wider than 64 bits")

// Sink packs single bits into bytes, high bit first.
type Sink struct {
	Bytes []byte
	Used  uint
}

func (s *Sink) push(on bool) {
	if s.Used%8 == 0 {
		s.Bytes = append(s.Bytes, 0)
	}
	if on {
		s.Bytes[len(s.Bytes)-1] |= 0x80 >> (s.Used % 8)
	}
	s.Used++
}

// Emit stores the low width bits of value.
//
// want: refuted
//
//fair:terminates
func (s *Sink) Emit(value uint64, width uint) error {
	if width > 64 {
		return errWidth
	}
	for pos := width - 1; pos >= 0; pos-- {
		s.push(value>>pos&1 == 1)
	}
	return nil
}

// Put stores the low width bits of value.
//
// want: proved
//
//fair:terminates
func (s *Sink) Put(value uint64, width uint) error {
	if width > 64 {
		return errWidth
	}
	for pos := width; pos > 0; pos-- {
		s.push(value>>(pos-1)&1 == 1)
	}
	return nil
}
