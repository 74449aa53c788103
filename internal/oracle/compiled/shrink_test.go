package compiled

import "slices"

// maxShrunk is how many contradictions of a batch are shrunk. Each costs as much as dozens of programs.
const maxShrunk = 8

// shrink makes plainer each program's choices that its contradiction does not need.
// It tries them one by one, and then together, with all candidates of a step in one binary.
func (b bench) shrink(found []contradiction) []contradiction {
	shrunk := found[:min(len(found), maxShrunk)]
	var singly, together []recipe
	for _, c := range shrunk {
		for _, path := range c.choices {
			singly = append(singly, recipe{c.seed, []string{path}})
		}
	}
	needless := map[uint64][]string{}
	for _, c := range b.retry(shrunk, singly) {
		needless[c.seed] = append(needless[c.seed], c.plain...)
		together = append(together, recipe{c.seed, slices.Clone(needless[c.seed])})
	}
	b.retry(shrunk, together)
	return found
}

// retry returns the candidates that still contradict as their originals do, and puts the shortest in their places.
func (b bench) retry(originals []contradiction, candidates []recipe) []contradiction {
	if len(candidates) == 0 {
		return nil
	}
	original := func(r recipe) *contradiction {
		return &originals[slices.IndexFunc(originals, func(c contradiction) bool { return c.seed == r.seed })]
	}
	found := b.try(candidates, func(r recipe) string { return original(r).claim.name }, func(string) {})
	found = slices.DeleteFunc(found, func(c contradiction) bool { return c.got.Verdict != original(c.recipe).got.Verdict })
	for _, c := range found {
		if o := original(c.recipe); len(c.checked(nil)) <= len(o.checked(nil)) {
			*o = c
		}
	}
	return found
}
