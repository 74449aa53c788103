package shop

//fair:terminates
func Count(stock int) (items int) {
	for ; stock > 0; stock-- {
		items++
	}
	return items
}

//fair:terminates
func Pack(stock, perBox int) (boxes int) {
	for ; stock > 0; stock -= perBox {
		boxes++
	}
	return boxes
}
