package exec

import "go/token"

// A host answers the questions that the lower layers have about a state.
type host struct{ s *State }

func (h host) Pos() token.Pos  { return h.s.Pos() }
func (h host) Repeating() bool { return h.s.repeating() }
