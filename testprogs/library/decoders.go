package library

import (
	"bytes"
	"encoding/binary"
	"io"
	"strings"
)

// Varints takes the 0 of a cut-off number for its size.
//
// want: refuted
//
//fair:terminates
func Varints(b []byte) (sum uint64) {
	for len(b) > 0 {
		v, n := binary.Uvarint(b)
		if n < 0 {
			break
		}
		sum += v
		b = b[n:]
	}
	return sum
}

// VarintsFixed stops at it.
//
// want: proved
//
//fair:terminates
func VarintsFixed(b []byte) (sum uint64) {
	for len(b) > 0 {
		v, n := binary.Uvarint(b)
		if n <= 0 {
			break
		}
		sum += v
		b = b[n:]
	}
	return sum
}

// Boxes trusts a size that counts its own header.
//
// want: refuted
//
//fair:terminates
func Boxes(b []byte) (n int) {
	for len(b) >= 8 {
		size := int(binary.BigEndian.Uint32(b))
		if size > len(b) {
			break
		}
		b = b[size:]
		n++
	}
	return n
}

// BoxesFixed wants the header in it.
//
// want: proved
//
//fair:terminates
func BoxesFixed(b []byte) (n int) {
	for len(b) >= 8 {
		size := int(binary.BigEndian.Uint32(b))
		if size < 8 || size > len(b) {
			break
		}
		b = b[size:]
		n++
	}
	return n
}

// Attributes adds its header to a length in 16 bits.
//
// want: refuted
//
//fair:terminates
func Attributes(b []byte) (n int) {
	for len(b) >= 4 {
		size := binary.LittleEndian.Uint16(b[2:]) + 4
		if int(size) > len(b) {
			break
		}
		b = b[size:]
		n++
	}
	return n
}

// AttributesFixed widens it first.
//
// want: proved
//
//fair:terminates
func AttributesFixed(b []byte) (n int) {
	for len(b) >= 4 {
		size := int(binary.LittleEndian.Uint16(b[2:])) + 4
		if size > len(b) {
			break
		}
		b = b[size:]
		n++
	}
	return n
}

// Directories follows an offset that may point back.
//
// want: refuted
//
//fair:terminates
func Directories(b []byte) (n int) {
	for at := 4; at != 0 && at+4 <= len(b); n++ {
		at = int(binary.LittleEndian.Uint32(b[at:]))
	}
	return n
}

// DirectoriesFixed only goes forward.
//
// want: proved
//
//fair:terminates
func DirectoriesFixed(b []byte) (n int) {
	for at := 4; at+4 <= len(b); n++ {
		next := int(binary.LittleEndian.Uint32(b[at:]))
		if next <= at {
			break
		}
		at = next
	}
	return n
}

// Frames takes frames of no bytes.
//
// want: refuted
//
//fair:requires size >= 0
//fair:terminates
func Frames(data []byte, size int) (n int) {
	for buf := bytes.NewBuffer(data); buf.Len() > 0; n++ {
		buf.Next(size)
	}
	return n
}

// FramesFixed takes one byte at least.
//
// want: proved
//
//fair:terminates
func FramesFixed(data []byte, size int) (n int) {
	for buf := bytes.NewBuffer(data); buf.Len() > 0; n++ {
		buf.Next(max(size, 1))
	}
	return n
}

// Drain ends from every state that a buffer can be in.
//
// want: proved
//
//fair:terminates
func Drain(buf *bytes.Buffer) (sum int) {
	for buf.Len() != 0 {
		b, _ := buf.ReadByte()
		sum += int(b)
	}
	return sum
}

// CString reads zeros past the end, and waits for a newline.
//
// want: refuted
//
//fair:terminates
func CString(data []byte) (s []byte) {
	r := bytes.NewReader(data)
	for {
		b, _ := r.ReadByte()
		if b == '\n' {
			return s
		}
		s = append(s, b)
	}
}

// CStringFixed looks at the error.
//
// want: proved
//
//fair:terminates
func CStringFixed(data []byte) (s []byte) {
	r := bytes.NewReader(data)
	for {
		b, err := r.ReadByte()
		if err != nil || b == '\n' {
			return s
		}
		s = append(s, b)
	}
}

// Numbers puts back what is no digit, and reads it again.
//
// want: refuted
//
//fair:terminates
func Numbers(r *strings.Reader) (digits int) {
	for {
		c, _, err := r.ReadRune()
		if err != nil {
			return digits
		}
		if c < '0' || c > '9' {
			r.UnreadRune()
			continue
		}
		digits++
	}
}

// NumbersFixed leaves with it.
//
// want: proved
//
//fair:terminates
func NumbersFixed(r *strings.Reader) (digits int) {
	for {
		c, _, err := r.ReadRune()
		if err != nil {
			return digits
		}
		if c < '0' || c > '9' {
			r.UnreadRune()
			return digits
		}
		digits++
	}
}

// Segments skips by a length that may be negative.
//
// want: refuted
//
//fair:terminates
func Segments(data []byte) (n int) {
	r := bytes.NewReader(data)
	for {
		var length int8
		if binary.Read(r, binary.BigEndian, &length) != nil {
			return n
		}
		if _, err := r.Seek(int64(length), io.SeekCurrent); err != nil {
			return n
		}
		n++
	}
}

// SegmentsFixed reads it unsigned.
//
// want: proved
//
//fair:terminates
func SegmentsFixed(data []byte) (n int) {
	r := bytes.NewReader(data)
	for {
		var length uint8
		if binary.Read(r, binary.BigEndian, &length) != nil {
			return n
		}
		if _, err := r.Seek(int64(length), io.SeekCurrent); err != nil {
			return n
		}
		n++
	}
}

// Markers ignores that the read fails at the end.
//
// want: refuted
//
//fair:terminates
func Markers(data []byte) (n int) {
	r := bytes.NewReader(data)
	for marker := uint16(0); marker != 0xffd9; n++ {
		binary.Read(r, binary.BigEndian, &marker)
	}
	return n
}

// MarkersFixed does not.
//
// want: proved
//
//fair:terminates
func MarkersFixed(data []byte) (n int) {
	r := bytes.NewReader(data)
	for marker := uint16(0); marker != 0xffd9; n++ {
		if binary.Read(r, binary.BigEndian, &marker) != nil {
			break
		}
	}
	return n
}

// Records reads records of no bytes without an error.
//
// want: refuted
//
//fair:terminates
func Records(data string, size uint8) (n int) {
	r, record := strings.NewReader(data), make([]byte, size)
	for {
		if _, err := io.ReadFull(r, record); err != nil {
			return n
		}
		n++
	}
}

// RecordsFixed makes room for a tag.
//
// want: proved
//
//fair:terminates
func RecordsFixed(data string, size uint8) (n int) {
	r, record := strings.NewReader(data), make([]byte, int(size)+1)
	for {
		if _, err := io.ReadFull(r, record); err != nil {
			return n
		}
		n++
	}
}
