package prove_test

import (
	"context"
	"fmt"
	"log"

	"github.com/fairprove/fairprove/prove"
	"github.com/fairprove/fairprove/spec"
)

func ExamplePackages() {
	results, err := prove.Packages(context.Background(), prove.Config{Dir: "testdata/shop"}, ".")
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range results {
		fmt.Println(r.Func, r.Claim, r.Verdict)
		if r.Condition != "" {
			fmt.Println("holds with", r.Condition)
		}
	}
	// Output:
	// Count terminates proved
	// Pack terminates refuted
	// holds with //fair:requires perBox > 0
}

func ExampleSimulations() {
	automaton := func(text string) *spec.Automaton {
		formula, err := spec.ParseFormula(text)
		if err != nil {
			log.Fatal(err)
		}
		a, err := formula.Automaton()
		if err != nil {
			log.Fatal(err)
		}
		return a
	}
	often, once := automaton("G F done"), automaton("F done")

	fmt.Println(prove.Simulations(context.Background(), often, once))
	fmt.Println(prove.Simulations(context.Background(), once, often))
	// Output:
	// [direct delay 2delay rdelay fair] <nil>
	// [] <nil>
}
