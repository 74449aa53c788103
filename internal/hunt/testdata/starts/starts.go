// Package starts tries to make the file MARKER as it is initialised.
package starts

import "os"

var _ = os.WriteFile("MARKER", nil, 0o666)

func Spin(n int) {
	for n != 0 {
	}
}
