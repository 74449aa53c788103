// Package unsafecapture has a closure capture a pointer that is cast with unsafe.
//
// flags: -all
package unsafecapture

import "unsafe"

type env struct{ body func() }

func fire(e env, depth int) {
	if depth > 0 {
		fire(e, depth-1)
		return
	}
	e.body()
}

// want: refuted
// open: a pointer that is made with unsafe may point anywhere
func Spin() {
	n := 1
	p := (*uint)(unsafe.Pointer(&n))
	fire(env{func() {
		for n > 0 {
			n--
			*p++
		}
	}}, 9)
}
