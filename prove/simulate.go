package prove

import (
	"context"

	"github.com/fairprove/fairprove/internal/prove/finite"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/spec/hoa"
	"github.com/fairprove/fairprove/spec"
)

// Simulations returns the rules under which right simulates left, of direct, rb, delay,
// 2delay, rdelay and fair. If there is any, right accepts every word that left accepts.
// It fails if the two automata are too large to compare.
func Simulations(ctx context.Context, left, right *spec.Automaton) ([]string, error) {
	leftFile, err := hoa.Parse("left", []byte(left.HOA()))
	if err != nil {
		return nil, err
	}
	rightFile, err := hoa.Parse("right", []byte(right.HOA()))
	if err != nil {
		return nil, err
	}
	game, err := finite.NewGame(leftFile.Automaton, rightFile.Automaton)
	if err != nil {
		return nil, err
	}
	var rules []string
	for _, rule := range kernel.Rules() {
		answer, err := game.Decide(ctx, rule)
		if err != nil {
			return nil, err
		}
		if answer.Proof != nil {
			rules = append(rules, string(rule))
		}
	}
	return rules, nil
}
