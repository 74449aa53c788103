package smt_test

import (
	"context"
	"fmt"
	"log"

	"github.com/fairprove/fairprove/smt"
)

// Is hi - lo a rank for a loop that runs while lo < hi, and sets lo to the midpoint?
func Example() {
	ctx := context.Background()
	s, err := smt.Start(ctx, "")
	if err != nil {
		log.Fatal(err)
	}
	defer s.Close()

	lo, hi, mid := s.Int("lo"), s.Int("hi"), s.Int("mid")
	rest := lo.Add(hi).Sub(mid.Mul(s.Const(2)))
	round := lo.Less(hi).And(rest.Equal(s.Const(0)).Or(rest.Equal(s.Const(1))))

	for _, next := range []smt.Int{mid, mid.Add(s.Const(1))} {
		falls := hi.Sub(next).Less(hi.Sub(lo))
		model, err := s.Solve(ctx, round, falls.Not())
		switch {
		case err != nil:
			fmt.Println("not decided:", err)
		case model == nil:
			fmt.Printf("lo = %v: it always falls\n", next)
		default:
			fmt.Printf("lo = %v: it is stuck at %v\n", next, model.Int(hi.Sub(lo)))
		}
	}
	// Output:
	// lo = mid: it is stuck at 1
	// lo = mid + 1: it always falls
}

func ExampleModel_Bool() {
	ctx := context.Background()
	s, err := smt.Start(ctx, "")
	if err != nil {
		log.Fatal(err)
	}
	defer s.Close()

	ready, done := s.Bool("ready"), s.Bool("done")
	if model, _ := s.Solve(ctx, ready.Or(done), done.Not()); model != nil {
		fmt.Println(ready, model.Bool(ready))
	}
	// Output: ready true
}
