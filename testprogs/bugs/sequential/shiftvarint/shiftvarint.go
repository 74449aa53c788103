package shiftvarint

import "errors"

var errLength = errors.New("frame is shorter than its type code")

// Frame is a message whose Total length counts the 7-bit-group type code too.
type Frame struct {
	Total int32
	Code  int32
}

func (f *Frame) after(used int) (int, error) {
	if int(f.Total) < used {
		return 0, errLength
	}
	return int(f.Total) - used, nil
}

// BodySize gives the number of bytes that follow the type code.
//
// want: refuted
//
//fair:terminates
func (f *Frame) BodySize() (int, error) {
	used := 1
	for rest := f.Code >> 7; rest != 0; rest >>= 7 {
		used++
	}
	return f.after(used)
}

// DataSize gives the number of bytes that follow the type code.
//
// want: proved
//
//fair:terminates
func (f *Frame) DataSize() (int, error) {
	used := 1
	for rest := uint32(f.Code) >> 7; rest != 0; rest >>= 7 {
		used++
	}
	return f.after(used)
}
