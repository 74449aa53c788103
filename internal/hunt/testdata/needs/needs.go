// Package needs cannot start unless it makes the file MARKER.
package needs

import "os"

func init() {
	if err := os.WriteFile("MARKER", nil, 0o666); err != nil {
		panic(err)
	}
}

func Spin(n int) {
	for n != 0 {
	}
}
