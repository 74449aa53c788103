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

// Quote asks for a price, and leaks a goroutine if the customer is in a hurry.
func Quote(hurry bool) int {
	price := make(chan int)
	go func() { price <- 10 }()
	if hurry {
		return 0
	}
	return <-price
}

// Sell charges for each item, and then ships it.
func Sell(stock int, charge, ship func()) {
	for stock > 0 {
		charge()
		stock--
		ship()
	}
}
