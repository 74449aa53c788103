package advice

import (
	"cmp"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/lemma"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/extract/relation"
)

// This file guesses how a function keeps its place in an input: in the fields of a lexer that it is handed,
// in an index that it takes and returns, or by returning the rest.

// A Guesser proposes the lemmas of one program. It is safe for concurrent use.
type Guesser struct {
	*exec.World
	adviser *Standard
	usages  memo[*types.Package, *usage]
	cursors memo[*ssa.Function, *lemma.Cursor]
}

// NewGuesser returns a guesser for the world of the adviser a.
func NewGuesser(w *exec.World, a *Standard) *Guesser { return &Guesser{World: w, adviser: a} }

// Cursor returns that of fn, or nil if it seems to read no input.
func (g *Guesser) Cursor(fn *ssa.Function) *lemma.Cursor {
	return g.cursors.get(fn, func() *lemma.Cursor {
		if !g.IsPlain(fn) || g.Library.Function(fn) != nil {
			return nil
		}
		params, results := roots(fn)
		cursor := g.cursorInFields(fn, params)
		if passed := g.cursorInValues(fn, params, results); passed != nil && (cursor == nil || cursor.After == nil) {
			cursor = passed
		}
		if cursor != nil {
			// An error that is kept in a field tells as much as one that is returned.
			kept := slices.DeleteFunc(slices.Clone(cursor.Before.Pending), func(open relation.All) bool { return !layout.IsError(open[0].Plus[0].Type) })
			cursor.Outcomes = append(g.outcomes(results), kept[max(0, len(kept)-1):]...)
		}
		return cursor
	})
}

func roots(fn *ssa.Function) (params, results []relation.Path) {
	for i, p := range fn.Params {
		params = append(params, relation.Root(i, p.Name(), p.Type()))
	}
	for v := range fn.Signature.Results().Variables() {
		name := v.Name()
		if name == "" || name == "_" || slices.ContainsFunc(params, func(p relation.Path) bool { return p.Text == name }) {
			if name = "result"; fn.Signature.Results().Len() > 1 {
				name += string(rune('0' + len(results)))
			}
		}
		results = append(results, relation.Root(len(params)+len(results), name, v.Type()))
	}
	return params, results
}

func (g *Guesser) cursorInFields(fn *ssa.Function, params []relation.Path) *lemma.Cursor {
	var best *lemma.Gauge
	most := 0
	for _, p := range params {
		if _, isPointer := p.Type.Underlying().(*types.Pointer); isPointer {
			if gauge, weight := g.gauge(p, 0); weight > most {
				best, most = gauge, weight
			}
		}
	}
	if best == nil {
		return nil
	}
	cursor := &lemma.Cursor{Before: best}
	summary := g.Effects.Of(fn)
	if slices.ContainsFunc(best.Paths(), func(p relation.Path) bool { return g.writes(summary, params[p.Root], p.Fields) }) {
		cursor.After = best
	}
	return cursor
}

// writes reports whether summary may assign the field at the end of a path from root.
func (g *Guesser) writes(summary *effects.Summary, root relation.Path, fields []int) bool {
	last := len(fields) - 1
	owner := root.Field(fields[:last]...).Type
	if pointer, ok := owner.Underlying().(*types.Pointer); ok {
		owner = pointer.Elem()
	}
	return g.Effects.Writes(summary, layout.FieldRegion(g.Layouts.Of(owner), fields[last]))
}

// gauge looks for an input in the struct that at leads to, or in one of its parts. The weight says how sure that is.
func (g *Guesser) gauge(at relation.Path, depth int) (best *lemma.Gauge, weight int) {
	const deepest = 2
	owner := relation.Struct(at.Type)
	if owner == nil || owner.NumFields() == 0 || depth > deepest {
		return nil, 0
	}
	use := g.usage(owner.Field(0).Pkg())
	if use == nil {
		return nil, 0
	}
	for _, in := range use.inputs[owner] {
		if in.weight > weight && (in.position == nil || use.advanced[fieldAt(at, in.position)]) && (depth == 0 || g.isInput(at.Field(in.text...))) {
			unread := relation.Of(at.Field(in.text...))
			more := relation.Compare(unread, token.GTR, relation.Number(0))
			if in.position != nil {
				position := relation.Of(at.Field(in.position...))
				unread, more = unread.Less(position), relation.Compare(position, token.LSS, unread)
			}
			best, weight = &lemma.Gauge{Unread: unread, More: relation.All{more}}, in.weight
		}
	}
	for i := range owner.NumFields() {
		if inner, w := g.gauge(at.Field(i), depth+1); w > weight {
			best, weight = inner, w
		}
	}
	if best != nil {
		g.addPending(best, at, use)
	}
	return best, weight
}

// isInput reports whether the sequence at p is one of characters or of tokens. Only such a one is looked for below an argument.
func (g *Guesser) isInput(p relation.Path) bool {
	return isText(p.Type) || g.notAtEnd(relation.Root(0, "", layout.Elem(p.Type))) != nil
}

func fieldAt(at relation.Path, fields []int) *types.Var {
	last := len(fields) - 1
	return relation.Struct(at.Field(fields[:last]...).Type).Field(fields[last])
}

// addPending adds to gauge the fields of the struct at that hold what is read ahead, or an error that stops the reading.
func (g *Guesser) addPending(gauge *lemma.Gauge, at relation.Path, use *usage) {
	const mostTokens = 3
	type pending struct {
		field *types.Var
		open  relation.All
	}
	var tokens []pending
	var failures relation.All
	owner := relation.Struct(at.Type)
	for i := range owner.NumFields() {
		field, path := owner.Field(i), at.Field(i)
		switch open := g.notAtEnd(path); {
		case !use.moved[field] || slices.ContainsFunc(gauge.Paths(), func(p relation.Path) bool { return len(p.Fields) > len(at.Fields) && p.Fields[len(at.Fields)] == i }):
		case layout.IsError(field.Type()) && use.polled[field]:
			failures = append(failures, relation.Nil(path, token.EQL))
		case open != nil:
			tokens = append(tokens, pending{field, open})
		case use.sentinel[field] != nil:
			tokens = append(tokens, pending{field, relation.All{relation.Compare(relation.Of(path), token.NEQ, relation.Number(*use.sentinel[field]))}})
		}
	}
	tokens = tokens[:min(len(tokens), mostTokens)]
	// A token that is copied from another comes after it.
	slices.SortStableFunc(tokens, func(a, b pending) int { return cmp.Compare(use.copies(a.field), use.copies(b.field)) })
	most := 0
	for _, t := range tokens {
		if flag := use.flagOf[t.field]; flag != nil {
			path := at.Field(slices.Index(slices.Collect(owner.Fields()), flag))
			t.open = append(t.open, relation.Flag(path, true))
		}
		if gauge.Pending = append(gauge.Pending, t.open); use.reads[t.field] > most {
			gauge.More, most = t.open, use.reads[t.field]
		}
	}
	if failures != nil {
		gauge.Pending, gauge.More = append(gauge.Pending, failures), slices.Concat(gauge.More, failures)
	}
}

// notAtEnd returns the test that p, which may be a token or a struct with the kind of one, is not the marker for the end.
func (g *Guesser) notAtEnd(p relation.Path) relation.All {
	candidates := []relation.Path{p}
	if owner := relation.Struct(p.Type); owner != nil && !g.Layouts.Of(p.Type).Lossy() {
		for i := range owner.NumFields() {
			candidates = append(candidates, p.Field(i))
		}
	}
	for _, c := range candidates {
		if named, ok := types.Unalias(c.Type).(*types.Named); ok && named.Obj().Pkg() != nil && relation.IsNumber(named) {
			for _, marker := range g.adviser.endMarkers(named.Obj().Pkg()) {
				if n := program.NumberOf(marker.Val()); types.Identical(marker.Type(), named) && n.IsInt64() {
					return relation.All{relation.Compare(relation.Of(c), token.NEQ, relation.Sum{Constant: n.Int64(), Text: marker.Name()})}
				}
			}
		}
	}
	return nil
}

// cursorInValues is for a function that is handed its input as a string or a slice.
func (g *Guesser) cursorInValues(fn *ssa.Function, params, results []relation.Path) *lemma.Cursor {
	isInt := func(p relation.Path) bool { return types.Identical(p.Type, types.Typ[types.Int]) }
	at := slices.IndexFunc(params, func(p relation.Path) bool { return isText(p.Type) })
	if at < 0 {
		if at = slices.IndexFunc(params, func(p relation.Path) bool { return relation.IsSequence(p.Type) }); at < 0 {
			return nil
		}
	}
	text := params[at]
	from := func(position relation.Path) *lemma.Gauge {
		return &lemma.Gauge{
			Unread: relation.Of(text).Less(relation.Of(position)),
			More:   relation.All{relation.Compare(relation.Of(position), token.LSS, relation.Of(text))},
		}
	}
	whole := func(p relation.Path) *lemma.Gauge {
		return &lemma.Gauge{Unread: relation.Of(p), More: relation.All{relation.Compare(relation.Of(p), token.GTR, relation.Number(0))}}
	}
	cursor := &lemma.Cursor{Before: whole(text)}
	index, number := slices.IndexFunc(params, func(p relation.Path) bool { return isInt(p) && indexes(fn, at, p.Root, 0) }), slices.IndexFunc(results, isInt)
	if index >= 0 {
		cursor.Before = from(params[index])
	} else if part, isHead := partOf(fn, results, text.Type); part >= 0 && !isHead {
		cursor.After = whole(results[part])
	} else if part >= 0 && number < 0 {
		cursor.After = from(results[part])
	}
	if number >= 0 && cursor.After == nil {
		cursor.After = from(results[number])
	}
	return cursor
}

// isText reports whether t is a string, or a slice of bytes or runes.
func isText(t types.Type) bool {
	slice, ok := t.Underlying().(*types.Slice)
	return relation.IsSequence(t) && (!ok || isCharacter(slice.Elem()))
}

func isCharacter(t types.Type) bool {
	return types.Identical(t, types.Typ[types.Byte]) || types.Identical(t, types.Typ[types.Rune])
}

// indexes reports whether fn, or a function that it hands both to, uses one of its parameters as a position in another.
func indexes(fn *ssa.Function, text, position, depth int) bool {
	const deepest = 3
	is := func(v ssa.Value, param int) bool { return slices.Contains(origins(v), ssa.Value(fn.Params[param])) }
	return len(flow.Instructions(fn, func(instr ssa.Instruction) bool {
		if sequence, index := indexing(instr); index != nil {
			return is(sequence, text) && is(index, position)
		}
		call, ok := instr.(*ssa.Call)
		if !ok || depth == deepest || call.Call.StaticCallee() == nil || call.Call.StaticCallee().Pkg != fn.Pkg {
			return false
		}
		t := slices.IndexFunc(call.Call.Args, func(v ssa.Value) bool { return is(v, text) })
		p := slices.IndexFunc(call.Call.Args, func(v ssa.Value) bool { return is(v, position) })
		return t >= 0 && p >= 0 && len(call.Call.StaticCallee().Blocks) > 0 && indexes(call.Call.StaticCallee(), t, p, depth+1)
	})) > 0
}

// partOf gives the result of type t that seems to be the rest of an input, or else the part that was taken. It is -1 if there is none.
func partOf(fn *ssa.Function, results []relation.Path, t types.Type) (part int, isHead bool) {
	rest, taken, other := -1, -1, -1
	for i, result := range results {
		if !types.Identical(result.Type, t) {
			continue
		}
		tails, heads := 0, 0
		for _, instr := range flow.Instructions(fn, func(instr ssa.Instruction) bool { _, ok := instr.(*ssa.Return); return ok }) {
			for _, v := range origins(instr.(*ssa.Return).Results[i]) {
				if cut, ok := v.(*ssa.Slice); ok && cut.High == nil {
					tails++
				} else if ok && cut.Low == nil {
					heads++
				} else if ok {
					tails--
				} else if call, ok := v.(*ssa.Call); ok && call.Call.Value.Name() == "append" {
					return -1, false // it is output
				}
			}
		}
		switch {
		case tails > 0 && heads == 0:
			rest = i
		case heads > max(tails, 0) && taken < 0:
			taken = i
		case tails >= heads:
			other = i
		}
	}
	if rest < 0 && taken >= 0 {
		return taken, true
	} else if rest < 0 {
		return other, false
	}
	return rest, false
}

// outcomes lists the ways in which results may report that something was read.
func (g *Guesser) outcomes(results []relation.Path) (all []relation.All) {
	var flag, value relation.All
	for _, r := range slices.Backward(results) {
		basic := types.Identical(r.Type, r.Type.Underlying())
		switch open := g.notAtEnd(r); {
		case layout.IsError(r.Type) && flag == nil:
			flag = relation.All{relation.Nil(r, token.EQL)}
		case relation.IsFlag(r.Type) && flag == nil:
			flag = relation.All{relation.Flag(r, true)}
		case open != nil:
			value = open
		case relation.IsNumber(r.Type) && (basic && len(results) == 1 || isCharacter(r.Type)):
			value = relation.All{relation.Compare(relation.Of(r), token.GTR, relation.Number(0))}
		case relation.IsNumber(r.Type) && !basic:
			value = relation.All{relation.Compare(relation.Of(r), token.NEQ, relation.Number(0))}
		case relation.IsReference(r.Type) && flag == nil:
			value = relation.All{relation.Nil(r, token.NEQ)}
		case relation.IsSequence(r.Type) && len(results) == 1:
			value = relation.All{relation.Compare(relation.Of(r), token.GTR, relation.Number(0))}
		}
	}
	if flag != nil {
		all = append(all, flag)
	}
	if value != nil {
		all = append(all, slices.Concat(flag, value))
	}
	return all
}

// Progress lists the likely lemmas about fn, which has a cursor, and about its calls of the given functions.
func (g *Guesser) Progress(fn *ssa.Function, callees []*ssa.Function) (all []lemma.Progress) {
	cursor := g.Cursor(fn)
	add := func(p lemma.Progress, moves ...lemma.Move) {
		for _, p.Move = range moves {
			for _, p.IfMore = range []bool{false, true} {
				all = append(all, p)
			}
		}
	}
	for outcome := 0; cursor.After != nil && outcome <= len(cursor.Outcomes); outcome++ {
		if add(lemma.Progress{Outcome: outcome}, lemma.NotBack, lemma.Forward); cursor.After != cursor.Before {
			all = append(all, lemma.Progress{Outcome: outcome, Move: lemma.OneBack})
		}
		if cursor.After != cursor.Before && cursor.After.Unread.Minus != nil {
			add(lemma.Progress{Outcome: outcome}, lemma.Inside)
		}
		if outcome > 0 {
			all = append(all, lemma.Progress{Outcome: outcome, Move: lemma.NotAtEnd})
		}
	}
	for _, callee := range callees {
		if g.Cursor(callee) != nil {
			add(lemma.Progress{Callee: callee}, lemma.NotBack, lemma.Forward, lemma.NotAtEnd, lemma.ForwardOrOpen)
		}
	}
	return all
}
