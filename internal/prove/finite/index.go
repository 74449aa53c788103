package finite

import "math/bits"

// absent is the number of what is out of reach.
const absent = -1

// An index numbers the cells of a table that are in use, row by row, at a cost of two bits for each other cell.
type index struct {
	width  int
	blocks []block
}

type block struct {
	used   uint32 // a bit for each of 32 cells
	before int32  // the cells in use in all earlier blocks
}

func newIndex(rows, width int) *index {
	return &index{width: width, blocks: make([]block, rows*width/32+1)}
}

func (x *index) locate(row, column int) (*block, uint32) {
	at := uint(row*x.width + column)
	return &x.blocks[at/32], 1 << (at % 32)
}

// add puts a cell in use, and reports whether it is new.
func (x *index) add(row, column int) bool {
	b, bit := x.locate(row, column)
	isNew := b.used&bit == 0
	b.used |= bit
	return isNew
}

// seal gives out the numbers. No cell may be added after it.
func (x *index) seal() {
	count := 0
	for i := range x.blocks {
		x.blocks[i].before = int32(count)
		count += bits.OnesCount32(x.blocks[i].used)
	}
}

// number returns the number of a cell, or absent.
func (x *index) number(row, column int) int32 {
	b, bit := x.locate(row, column)
	if b.used&bit == 0 {
		return absent
	}
	return b.before + int32(bits.OnesCount32(b.used&(bit-1)))
}

// rowStart returns the number of cells in use before a row.
func (x *index) rowStart(row int) int32 {
	b, bit := x.locate(row, 0)
	return b.before + int32(bits.OnesCount32(b.used&(bit-1)))
}
