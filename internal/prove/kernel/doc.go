// Package kernel checks proofs and counterexamples. Only it can make a [Proof] or
// a [Refutation], and it imports no code that searches for either.
//
// A proof is a simulation of a transition system, the left side, by a Büchi
// automaton, the right side, under one of six rules. Five are those of "Almost
// Fair Simulations" by Correnson, Kuhn and Finkbeiner; the sixth is the fair
// simulation of Henzinger, Kupferman and Rajamani. A [Certificate] sorts pairs of
// states into modes and ranks them. [Check] turns it into quantifier-free
// obligations, decides the ground ones itself, and asks a solver about the rest.
package kernel
