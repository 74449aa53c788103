package advice

import (
	"go/token"
	"go/types"
	"slices"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/lemma"
	"github.com/fairprove/fairprove/internal/extract/relation"
)

// A memo keeps the first value that is computed for each key.
type memo[K comparable, V any] struct{ known sync.Map }

func (m *memo[K, V]) get(key K, compute func() V) V {
	v, ok := m.known.Load(key)
	if !ok {
		v, _ = m.known.LoadOrStore(key, compute())
	}
	return v.(V)
}

// A usage says what a package does with the fields of its structs.
type usage struct {
	inputs map[*types.Struct][]*input
	// related holds the pairs of fields that are compared, or of which one is computed from the other.
	related map[*types.Struct][][2]int
	reads   map[*types.Var]int
	// moved holds the fields that are assigned other than in a literal, advanced those that may then be given a sum, and polled those that are read in a loop.
	moved, advanced, polled map[*types.Var]bool
	// sentinel holds the constant that a field for one character is given, source the field that one is copied from,
	// and flagOf the flag that is raised as one is assigned.
	sentinel       map[*types.Var]*int64
	source, flagOf map[*types.Var]*types.Var
}

// An input is a sequence with a position in it, or with none if it is cut down from the front.
type input struct {
	text, position []int
	weight         int
}

// usage returns that of pkg, or nil if it is outside the main module.
func (g *Guesser) usage(pkg *types.Package) *usage {
	return g.usages.get(pkg, func() *usage {
		built := g.Program.SSA.Package(pkg)
		if built == nil || !g.Program.InMainModule(built.Func("init")) {
			return nil
		}
		g.Program.BuildPackage(built)
		u := &usage{
			inputs: map[*types.Struct][]*input{}, related: map[*types.Struct][][2]int{}, reads: map[*types.Var]int{},
			moved: map[*types.Var]bool{}, advanced: map[*types.Var]bool{}, polled: map[*types.Var]bool{},
			sentinel: map[*types.Var]*int64{}, source: map[*types.Var]*types.Var{}, flagOf: map[*types.Var]*types.Var{},
		}
		for fn := range flow.Functions(built) {
			for _, b := range fn.Blocks {
				for _, instr := range b.Instrs {
					u.instruction(instr, func() bool { return flow.HasCycle(fn) && g.Flows.Of(fn).InLoop(b) })
				}
			}
		}
		return u
	})
}

func (u *usage) instruction(instr ssa.Instruction, inLoop func() bool) {
	if sequence, index := indexing(instr); index != nil {
		u.relate(sequence, index, func(owner *types.Struct, text, position []int) { u.addInput(owner, text, position, sequence.Type()) })
		u.relate(sequence, index, u.addRelated)
	}
	switch instr := instr.(type) {
	case *ssa.BinOp:
		u.relate(instr.X, instr.Y, u.addRelated)
	case *ssa.Slice:
		if instr.High != nil {
			u.relate(instr.X, instr.High, u.addRelated)
			u.relate(instr.Low, instr.High, u.addRelated)
		}
	case *ssa.FieldAddr:
		field := flow.FieldOf(instr)
		if u.reads[field]++; types.IsInterface(field.Type()) && !u.polled[field] {
			u.polled[field] = inLoop()
		}
	case *ssa.Store:
		if address := lemma.Accessed(instr); address != nil {
			u.store(instr, address)
		}
	}
}

func (u *usage) store(store *ssa.Store, address *ssa.FieldAddr) {
	field, owner := flow.FieldOf(address), relation.Struct(address.X.Type())
	if owner == nil {
		return
	}
	u.relate(address, store.Val, u.addRelated)
	if alloc, ok := address.X.(*ssa.Alloc); ok && alloc.Comment == "complit" {
		// The fields of a literal that are made from the same sequence are likely to stay related.
		for _, instr := range store.Block().Instrs {
			if other := lemma.Accessed(instr); other != nil && other.X == alloc && other != address && isStore(instr) && relation.IsSequence(field.Type()) &&
				slices.ContainsFunc(origins(instr.(*ssa.Store).Val), func(v ssa.Value) bool { return slices.Contains(origins(store.Val), v) }) {
				u.addRelated(owner, []int{address.Field}, []int{other.Field})
			}
		}
		return
	}
	for _, step := range chain(address) {
		u.moved[flow.FieldOf(step)] = true
	}
	u.advanced[field] = u.advanced[field] || slices.ContainsFunc(origins(store.Val), func(v ssa.Value) bool { sum, ok := v.(*ssa.BinOp); return ok && sum.Op == token.ADD })
	switch v := store.Val.(type) {
	case *ssa.Slice:
		if from := chain(v.X); v.Low != nil && v.High == nil && len(from) > 0 && flow.FieldOf(from[len(from)-1]) == field {
			u.addInput(owner, []int{address.Field}, nil, v.Type())
		}
	case *ssa.Const:
		if isCharacter(field.Type()) && v.Value != nil && v.Int64() <= 0 {
			u.sentinel[field] = new(v.Int64())
		} else if relation.IsFlag(field.Type()) && v.Value != nil && v.Value.String() == "true" {
			for _, instr := range store.Block().Instrs {
				if other := lemma.Accessed(instr); other != nil && other != address && isStore(instr) && relation.Struct(other.X.Type()) == owner {
					u.flagOf[flow.FieldOf(other)] = field
				}
			}
		}
	case *ssa.UnOp:
		if from := lemma.Accessed(v); from != nil && relation.Struct(from.X.Type()) == owner {
			u.source[field] = flow.FieldOf(from)
		}
	}
}

func isStore(instr ssa.Instruction) bool { _, ok := instr.(*ssa.Store); return ok }

// copies counts the fields through which a value comes to field.
func (u *usage) copies(field *types.Var) (n int) {
	for ; u.source[field] != nil && n < len(u.source); n++ {
		field = u.source[field]
	}
	return n
}

func (u *usage) addInput(owner *types.Struct, text, position []int, t types.Type) {
	const textWeight = 4
	at := relation.Root(0, "", owner)
	if !relation.IsSequence(at.Field(text...).Type) || position != nil && !relation.IsNumber(at.Field(position...).Type) {
		return
	}
	i := slices.IndexFunc(u.inputs[owner], func(in *input) bool { return slices.Equal(in.text, text) && slices.Equal(in.position, position) })
	if i < 0 {
		i, u.inputs[owner] = len(u.inputs[owner]), append(u.inputs[owner], &input{text: text, position: position})
	}
	if u.inputs[owner][i].weight++; isText(t) {
		u.inputs[owner][i].weight += textWeight
	}
}

func (u *usage) addRelated(owner *types.Struct, x, y []int) {
	if pair := [2]int{min(x[0], y[0]), max(x[0], y[0])}; len(x) == 1 && len(y) == 1 && x[0] != y[0] && !slices.Contains(u.related[owner], pair) {
		u.related[owner] = append(u.related[owner], pair)
	}
}

// relate calls found for each pair of fields that x and y come from, with the innermost struct that leads to both.
func (u *usage) relate(x, y ssa.Value, found func(owner *types.Struct, x, y []int)) {
	indexesOf := func(steps []*ssa.FieldAddr) (fields []int) {
		for _, step := range steps {
			fields = append(fields, step.Field)
		}
		return fields
	}
	for _, x := range origins(x) {
		if len(chain(x)) == 0 {
			continue
		}
		for _, y := range origins(y) {
			a, b := chain(x), chain(y)
			for len(a) > 1 && len(b) > 1 && flow.FieldOf(a[0]) == flow.FieldOf(b[0]) {
				a, b = a[1:], b[1:]
			}
			if owner := relation.Struct(a[0].X.Type()); owner != nil && len(b) > 0 && owner == relation.Struct(b[0].X.Type()) {
				found(owner, indexesOf(a), indexesOf(b))
			}
		}
	}
}

// indexing returns the sequence that instr reads an element or a tail of, with the position. Otherwise that is nil.
func indexing(instr ssa.Instruction) (sequence, index ssa.Value) {
	switch instr := instr.(type) {
	case *ssa.IndexAddr:
		return instr.X, instr.Index
	case *ssa.Index:
		return instr.X, instr.Index
	case *ssa.Slice:
		if instr.High == nil {
			return instr.X, instr.Low
		}
	}
	return nil, nil
}

// chain lists the fields that lead to v, or to what v is loaded from, from the outermost.
func chain(v ssa.Value) []*ssa.FieldAddr {
	if load, ok := v.(*ssa.UnOp); ok && load.Op == token.MUL {
		v = load.X
	}
	if field, ok := v.(*ssa.FieldAddr); ok && relation.Struct(field.X.Type()) != nil {
		return append(chain(field.X), field)
	}
	return nil
}

// origins lists what v, which may be nil, is made from by sums, lengths, conversions and local variables.
func origins(v ssa.Value) (all []ssa.Value) {
	const most = 24
	seen := map[ssa.Value]bool{nil: true}
	for work := []ssa.Value{v}; len(work) > 0 && len(seen) < most; work = work[1:] {
		if seen[work[0]] {
			continue
		}
		seen[work[0]] = true
		switch v := work[0].(type) {
		case *ssa.Const:
			continue
		case *ssa.BinOp:
			if v.Op == token.ADD || v.Op == token.SUB {
				work = append(work, v.X, v.Y)
			}
		case *ssa.Convert:
			work = append(work, v.X)
		case *ssa.Call:
			if builtin, ok := v.Call.Value.(*ssa.Builtin); ok && builtin.Name() == "len" {
				work = append(work, v.Call.Args[0])
			}
		case *ssa.UnOp:
			if variable, ok := v.X.(*ssa.Alloc); ok {
				for _, use := range *variable.Referrers() {
					if store, ok := use.(*ssa.Store); ok && store.Addr == variable {
						work = append(work, store.Val)
					}
				}
			}
		}
		all = append(all, work[0])
	}
	return all
}
