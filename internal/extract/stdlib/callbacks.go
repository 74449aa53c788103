// Package stdlib holds facts about the standard library as data: the facts that its source does not show,
// or that would cost too much to read from there.
package stdlib

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
)

// Callbacks says what a library function whose source is not read may call, beyond the function values
// and the methods that the types of its parameters show. The zero value may call those for ever.
type Callbacks struct {
	// Operands names the methods that it looks for on the values that it is handed, whatever their static type.
	Operands []string
	// OnlyOperands is set if it calls no other methods, whatever the types of its parameters have.
	OnlyOperands bool
	// Reflects is set if it looks for them on the fields and elements of those values too.
	Reflects bool
	// AnyMethod is set if it may call every exported method and every function value of those.
	AnyMethod bool
	// Ambient names the methods that it calls on what its package keeps, such as the writer of the default logger.
	Ambient []string
	// Bounded is set if it makes finitely many calls, whatever they answer.
	Bounded bool
	// Polls, if set, names the only methods that it may call without end.
	Polls []string
	// Stores is set if it only keeps or inspects what it is handed, and calls none of it now.
	Stores bool
}

var (
	formatMethods  = []string{"Format", "GoString", "Error", "String"}
	slogMethods    = append([]string{"LogValue", "MarshalText", "AppendText", "MarshalJSON"}, formatMethods...)
	handlerMethods = []string{"Write", "Enabled", "Handle", "WithAttrs", "WithGroup"}
)

// CallbacksOf returns the row of fn.
func CallbacksOf(fn *ssa.Function) Callbacks {
	name, receiver := fn.Name(), flow.ReceiverName(fn)
	if origin := fn.Origin(); origin != nil {
		name = origin.Name()
	}
	is := func(names ...string) bool { return slices.Contains(names, name) }
	switch flow.PackagePath(fn) {
	case "fmt":
		if strings.Contains(strings.ToLower(name), "scan") {
			return Callbacks{Operands: []string{"Scan", "ReadRune", "UnreadRune"}}
		}
		return Callbacks{Operands: formatMethods, Reflects: true, Bounded: true}
	case "testing":
		return Callbacks{Operands: formatMethods, Reflects: true, Bounded: true}
	case "log":
		if is("New", "SetOutput", "Default", "Writer", "Flags", "SetFlags", "Prefix", "SetPrefix") {
			return Callbacks{Stores: true}
		}
		return Callbacks{Operands: formatMethods, Reflects: true, Ambient: handlerMethods, Bounded: true}
	case "log/slog":
		if receiver == "" && !is("Debug", "DebugContext", "Info", "InfoContext", "Warn", "WarnContext", "Error", "ErrorContext", "Log", "LogAttrs", "With") {
			return Callbacks{Stores: true}
		}
		return Callbacks{Operands: slogMethods, Reflects: true, Ambient: handlerMethods, Bounded: true}
	case "errors":
		if is("New", "Join") {
			return Callbacks{Stores: true}
		}
		return Callbacks{Operands: []string{"Is", "As", "Unwrap"}, Bounded: is("Unwrap")}
	case "context":
		return Callbacks{Operands: []string{"Done", "Err", "Value", "Deadline", "AfterFunc"}, Bounded: true, Stores: is("WithValue", "WithoutCancel")}
	case "reflect":
		if receiver == "Value" && is("Call", "CallSlice", "Seq", "Seq2") {
			return Callbacks{AnyMethod: true, Reflects: true, Bounded: true}
		}
		return Callbacks{Stores: true}
	case "sync":
		return Callbacks{Bounded: true, Stores: is("NewCond", "OnceFunc", "OnceValue", "OnceValues", "Put", "Signal", "Broadcast")}
	case "iter":
		return Callbacks{Stores: true}
	case "sync/atomic", "container/list", "unique", "weak":
		return Callbacks{Stores: true}
	case "container/heap":
		if is("up", "down") {
			return Callbacks{Operands: []string{"Less", "Swap"}, OnlyOperands: true, Bounded: true}
		}
		return Callbacks{Bounded: true}
	case "sort", "slices", "maps", "strings", "bytes", "regexp", "time", "database/sql", "runtime", "runtime/pprof", "runtime/trace":
		return Callbacks{Bounded: !is("ReadFrom", "Collect", "AppendSeq", "Sorted", "SortedFunc", "SortedStableFunc", "Insert")}
	case "io", "io/ioutil":
		if is("WriteString") {
			return Callbacks{Operands: []string{"WriteString"}, Bounded: true}
		} else if strings.HasPrefix(name, "Copy") {
			return Callbacks{Operands: []string{"WriteTo", "ReadFrom"}}
		}
	case "bufio":
		return bufioCallbacks(receiver, name)
	case "math/rand", "math/rand/v2":
		// The others draw again until a number suits them.
		return Callbacks{Operands: []string{"Uint64"}, Stores: is("New"), Bounded: is("Int", "Int31", "Int32", "Int63", "Int64", "Uint", "Uint32", "Uint64")}
	}
	return Callbacks{}
}

func bufioCallbacks(receiver, name string) Callbacks {
	switch receiver + "." + name {
	case "Reader.Reset", "Reader.UnreadByte", "Reader.UnreadRune", "Scanner.Split", "Scanner.Buffer":
		return Callbacks{Stores: true}
	case "Reader.Read", "Reader.ReadByte", "Reader.ReadRune", "Reader.Peek", "Reader.Discard", "Reader.ReadSlice", "Reader.ReadLine", "Writer.Flush", "Writer.WriteByte":
		// A reader gives up after a hundred empty reads, and its buffer has an end.
		return Callbacks{Bounded: true}
	case "Reader.ReadString", "Reader.ReadBytes", "Scanner.Text", "Scanner.Bytes", "Scanner.Err", ".NewScanner":
		return Callbacks{}
	case "Scanner.Scan":
		return Callbacks{Polls: []string{"Read"}}
	}
	return Callbacks{Ambient: []string{"WriteTo", "ReadFrom", "WriteString"}}
}

// Boxes reports whether fn turns a part of a reflected value into an interface or a function, whose code may then be called.
func Boxes(fn *ssa.Function) bool {
	name := fn.Name()
	return flow.PackagePath(fn) == "reflect" && (name == "Interface" || strings.HasPrefix(name, "TypeAssert") || strings.HasPrefix(name, "Method"))
}

// Blocks reports whether fn, whose source is not read, waits for something that may never come.
// caller is the function that calls it: files return, but what package net polls does not.
func Blocks(fn, caller *ssa.Function) bool {
	name := flow.ReceiverName(fn) + "." + fn.Name()
	switch flow.PackagePath(fn) {
	case "os":
		return name == "Process.Wait"
	case "os/exec":
		return slices.Contains([]string{"Cmd.Run", "Cmd.Wait", "Cmd.Output", "Cmd.CombinedOutput"}, name)
	case "reflect":
		return slices.Contains([]string{"Value.Recv", "Value.Send", ".Select"}, name)
	case "internal/poll":
		return flow.PackagePath(caller) == "net" && slices.ContainsFunc([]string{"Accept", "Read", "Write", "Wait", "Raw", "Splice", "SendFile"}, func(verb string) bool {
			return strings.HasPrefix(fn.Name(), verb)
		})
	}
	return false
}

// MethodBlocks is [Blocks] for a method of an interface.
func MethodBlocks(method *types.Func) bool {
	switch method.FullName() {
	case "(net.Listener).Accept", "(net.Conn).Read", "(net.Conn).Write", "(net.PacketConn).ReadFrom", "(net.PacketConn).WriteTo":
		return true
	}
	return false
}

// PassesOn reports whether the value that fn returns makes a bounded number of calls of what it wraps, for each call of its own.
func PassesOn(fn *ssa.Function) bool {
	switch flow.PackagePath(fn) + "." + fn.Name() {
	case "io.LimitReader", "io.TeeReader", "io.MultiWriter", "io.MultiReader", "io.NopCloser":
		return true
	}
	return false
}
