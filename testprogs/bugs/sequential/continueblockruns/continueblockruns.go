package continueblockruns

import (
	"fmt"
	"io"
)

// Extent says where one numbered block lies in a file.
type Extent struct {
	Number int
	Start  int64
	Size   uint16
}

// run finds the end and the byte size of the adjacent blocks starting at from.
func run(list []Extent, from int) (to, size int) {
	to, size = from+1, int(list[from].Size)
	for to < len(list) && list[to].Number == list[to-1].Number+1 {
		size += int(list[to].Size)
		to++
	}
	return to, size
}

// Collect reads adjacent blocks in one go and keeps going after a bad read.
//
// want: refuted
//
//fair:terminates
func Collect(src io.ReaderAt, list []Extent) (chunks [][]byte, failed error) {
	for from := 0; from < len(list); {
		to, size := run(list, from)
		buf := make([]byte, size)
		if _, err := src.ReadAt(buf, list[from].Start); err != nil {
			failed = fmt.Errorf("block %d: %w", list[from].Number, err)
			continue
		}
		chunks = append(chunks, buf)
		from = to
	}
	return chunks, failed
}

// Gather reads adjacent blocks in one go and keeps going after a bad read.
//
// want: proved
//
//fair:terminates
func Gather(src io.ReaderAt, list []Extent) (chunks [][]byte, failed error) {
	for from, to := 0, 0; from < len(list); from = to {
		var size int
		to, size = run(list, from)
		buf := make([]byte, size)
		if _, err := src.ReadAt(buf, list[from].Start); err != nil {
			failed = fmt.Errorf("block %d: %w", list[from].Number, err)
			continue
		}
		chunks = append(chunks, buf)
	}
	return chunks, failed
}
