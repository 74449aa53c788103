package verify

import (
	"slices"

	"github.com/fairprove/fairprove/internal/ts"
)

// guesses lists likely bounds on the results of callee.
func guesses(callee ts.Skipped) []ts.Promise {
	const mostGuesses = 48
	var all []ts.Promise
	for _, p := range bounds(callee) {
		if all = append(all, p); p.IfNatural || p.Offset < -1 || p.Offset > 1 {
			continue
		}
		// A step forward is taken only if there is something to take, or if all went well.
		variants := []ts.Promise{p}
		if p.AtMost && p.Offset < 0 && (p.Field != 0 || slices.Contains(callee.Sequences, p.Argument)) {
			p.IfPositive = true
			all, variants = append(all, p), append(variants, p)
		}
		for _, flag := range callee.Flags {
			for _, p := range variants {
				if p.IfFlag = flag; p.Offset != 0 || len(callee.Flags) == 1 {
					all = append(all, p)
				}
			}
		}
	}
	return all[:min(len(all), mostGuesses)]
}

// bounds lists the guesses that speak of every call.
func bounds(callee ts.Skipped) (all []ts.Promise) {
	const mostConstants = 3
	offsets := []int64{0, 1}
	for _, n := range callee.Constants {
		if n > 1 && len(offsets) < 2+mostConstants {
			offsets = append(offsets, n)
		}
	}
	for _, offset := range offsets {
		for _, rises := range callee.Fields {
			falls := rises
			if rises.Offset, falls.Offset, falls.AtMost = offset, -offset, true; offset <= 1 {
				all = append(all, rises, falls)
			}
		}
		for _, result := range callee.Results {
			all = append(all, ts.Promise{Result: result, Argument: -1, Offset: offset})
			if callee.Recursive && offset <= 1 {
				all = append(all, ts.Promise{Result: result, Argument: -1, Offset: offset, IfNatural: true}, ts.Promise{Result: result, Argument: -1, Offset: offset, AtMost: true})
			}
			for _, argument := range callee.Arguments {
				above := ts.Promise{Result: result, Argument: argument, Offset: offset}
				below := ts.Promise{Result: result, Argument: argument, Offset: -offset, AtMost: true}
				if offset > 1 {
					above.Offset, below.Offset = -offset, offset
				}
				if all = append(all, below); callee.Recursive || !slices.Contains(callee.Sequences, argument) {
					all = append(all, above)
				}
				// A scanner may be handed the place after its first byte, and step back.
				if above.Offset = -1; offset == 0 && callee.Flags != nil && !slices.Contains(callee.Sequences, argument) {
					all = append(all, above)
				}
				if below.IfNatural = true; callee.Recursive && offset == 0 {
					all = append(all, below)
				}
			}
		}
	}
	return all
}
