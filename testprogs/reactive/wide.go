package reactive

import "context"

// Cases do not multiply the states.
//
// want: proved
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func SumTwelve(ctx context.Context, a, b, c, d, e, f, g, h, i, j, k, l chan int) (sum int) {
	for {
		var n int
		select {
		case <-ctx.Done():
			return sum
		case n = <-a:
		case n = <-b:
		case n = <-c:
		case n = <-d:
		case n = <-e:
		case n = <-f:
		case n = <-g:
		case n = <-h:
		case n = <-i:
		case n = <-j:
		case n = <-k:
		case n = <-l:
		}
		sum += n
	}
}

// A wide select that asks can still find a channel closed.
//
// want: refuted
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func StallsOnClose(ctx context.Context, a, b, c chan int) {
	select {
	case <-ctx.Done():
	case <-a:
	case <-b:
	case _, open := <-c:
		if !open {
			select {}
		}
	}
}
