package flow

import (
	"go/constant"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// plainVerb matches a verb that takes the next operand, and prints all the decimal digits of an integer if it is d or v.
var plainVerb = regexp.MustCompile(`%[0-9]*[dvsq]`)

// NumberIn returns the local variable whose decimal digits are part of the key of lookup, as in name + strconv.Itoa(i), or nil.
// The variable has not changed since.
func NumberIn(lookup *ssa.Lookup) *ssa.Alloc {
	load, ok := printedIn(lookup.Index, lookup.Block()).(*ssa.UnOp)
	if !ok || load.Op != token.MUL || load.Block() != lookup.Block() {
		return nil
	}
	variable, _ := load.X.(*ssa.Alloc)
	instrs := lookup.Block().Instrs
	from, to := slices.Index(instrs, ssa.Instruction(load)), slices.Index(instrs, ssa.Instruction(lookup))
	if from > to || slices.ContainsFunc(instrs[from:to], func(instr ssa.Instruction) bool {
		store, ok := instr.(*ssa.Store)
		return ok && store.Addr == load.X
	}) {
		return nil
	}
	return variable
}

// printedIn returns the last int that block prints into the string v, or nil.
func printedIn(v ssa.Value, block *ssa.BasicBlock) ssa.Value {
	v, _ = Sole(v)
	if instr, ok := v.(ssa.Instruction); !ok || instr.Block() != block {
		return nil
	}
	switch v := v.(type) {
	case *ssa.BinOp:
		if v.Op != token.ADD {
			return nil
		}
		if number := printedIn(v.Y, block); number != nil {
			return number
		}
		return printedIn(v.X, block)
	case *ssa.Call:
		switch callee := v.Call.StaticCallee(); {
		case callee == nil:
		case callee.String() == "strconv.Itoa":
			return v.Call.Args[0]
		case callee.String() == "fmt.Sprintf":
			return formatted(v.Call.Args[0], v.Call.Args[1])
		}
	}
	return nil
}

func formatted(format, list ssa.Value) (number ssa.Value) {
	text, isConstant := format.(*ssa.Const)
	slice, isSlice := list.(*ssa.Slice)
	if !isConstant || !isSlice {
		return nil
	}
	operands, ok := Variadic(slice)
	verbs := plainVerb.FindAllString(constant.StringVal(text.Value), -1)
	if !ok || len(verbs) != len(operands) || len(verbs) != strings.Count(constant.StringVal(text.Value), "%") {
		return nil
	}
	for i, operand := range operands {
		if boxed, ok := operand.(*ssa.MakeInterface); ok && strings.ContainsAny(verbs[i], "dv") && types.Identical(boxed.X.Type(), types.Typ[types.Int]) {
			number = boxed.X
		}
	}
	return number
}
