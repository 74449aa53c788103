// Package inittable calls a function in a table that init fills.
package inittable

type env struct{ p *int }

func zero(e env) { *e.p = 0 }

var table []func(env)

func init() { table = append(table, zero) }

// want: proved
// open: which function a table holds is approximated
//
//fair:ensures result == 0
func Zero() int {
	x := 0
	table[0](env{&x})
	return x
}
