package extract_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/fairprove/fairprove/extract"
)

func ExampleLoad() {
	funcs, err := extract.Load(context.Background(), "testdata/shop", ".")
	if err != nil {
		log.Fatal(err)
	}
	for _, f := range funcs {
		fmt.Println(f.Name, f.HasLoops())
	}
	// Output:
	// Price false
	// Drain true
}

func ExampleFunc_System() {
	ctx := context.Background()
	funcs, err := extract.Load(ctx, "testdata/shop", ".")
	if err != nil {
		log.Fatal(err)
	}
	drain := funcs[1]

	system, err := drain.System(ctx, "exited")
	if err != nil {
		log.Fatal(err)
	}
	for _, loop := range system.Loops() {
		fmt.Println("a loop on line", loop.Line)
	}
	heading, _, _ := strings.Cut(system.String(), "\n")
	fmt.Println(heading, "rests on", len(system.Assumes()), "assumptions")

	_, err = drain.System(ctx, "{stok > 0}")
	fmt.Println(err)
	// Output:
	// a loop on line 9
	// system Drain rests on 2 assumptions
	// atom "{stok > 0}" of Drain: undefined: stok; did you mean "stock"?
}

func ExampleSystem_Locations() {
	ctx := context.Background()
	funcs, err := extract.Load(ctx, "testdata/shop", ".")
	if err != nil {
		log.Fatal(err)
	}
	system, err := funcs[1].System(ctx, "returned")
	if err != nil {
		log.Fatal(err)
	}
	locations := system.Locations()
	for _, from := range locations {
		for _, t := range from.Out {
			fmt.Println(from.Text, "->", locations[t.To].Text, t.Updates, t.Atoms)
		}
	}
	// Output:
	// entry -> loop map[stock.2:stock] map[]
	// loop -> loop map[stock.2:stock.2 - 1] map[]
	// loop -> returned map[] map[]
	// loop -> run-time error map[] map[]
	// returned -> returned map[] map[returned:true]
}
