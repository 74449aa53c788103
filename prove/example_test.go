package prove_test

import (
	"context"
	"fmt"
	"log"
	"regexp"
	"slices"

	"github.com/fairprove/fairprove/extract"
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

func ExampleTrace() {
	config := prove.Config{Dir: "testdata/shop", Auto: true, Run: regexp.MustCompile("^Quote$")}
	results, err := prove.Packages(context.Background(), config, ".")
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range results {
		if !r.Fails {
			continue
		}
		fmt.Println(r.Func, r.Claim, r.Verdict, "on line", r.ReasonPos.Line, "with", r.Trace.Inputs)
		for _, step := range r.Trace.Stem {
			if step.Goroutine != "" {
				fmt.Println(step.Goroutine, "passes line", step.Pos.Line)
			}
		}
	}
	// Output:
	// Quote blocked refuted on line 22 with [{hurry true}]
	// go@22 passes line 22
}

func ExampleSystem() {
	ctx := context.Background()
	funcs, err := extract.Load(ctx, "testdata/shop", ".")
	if err != nil {
		log.Fatal(err)
	}
	sell := funcs[slices.IndexFunc(funcs, func(f *extract.Func) bool { return f.Name == "Sell" })]

	for _, text := range []string{"G(call(charge) -> F call(ship))", "G {stock >= 0}"} {
		claim, err := spec.ParseFormula(text)
		if err != nil {
			log.Fatal(err)
		}
		system, err := sell.System(ctx, claim.Atoms()...)
		if err != nil {
			log.Fatal(err)
		}
		result, err := prove.System(ctx, prove.Config{}, system, claim)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(result.Claim, "is", result.Verdict)
	}
	// Output:
	// G(call(charge) -> F call(ship)) is proved
	// G {stock >= 0} is refuted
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
