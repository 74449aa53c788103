// Package shop is read by the examples.
package shop

// Price is the cost of one item.
func Price(item int) int { return 2 * item }

// Drain counts stock down.
func Drain(stock int, sold func()) {
	for stock > 0 {
		stock--
		sold()
	}
}
