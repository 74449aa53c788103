package stdlib

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
)

// An Act is what a call does with another machine or process. An endpoint is what it does that through:
// a connection, a listener, a server, the body of a response, a transaction or the rows of a query.
type Act uint8

// The acts. Those from Accepts on wait for the other side.
const (
	NoAct Act = iota
	// Inspects is any other method of an endpoint, and Prepares makes a request or a command.
	Inspects
	Prepares
	// Opens starts to listen, or starts a process.
	Opens
	Closes
	SetsDeadlines
	SetsReadDeadline
	SetsWriteDeadline
	// Interrupts may end waits in a way that is not modelled.
	Interrupts
	// Hosts starts, closes or asks about a server of package httptest.
	Hosts
	Unmodelled

	Accepts
	Reads
	Writes
	// Asks dials, makes a request or a query, or waits for a process.
	Asks
	// Concludes asks, and then closes the endpoint.
	Concludes
	Serves
	ShutsDown
)

// Waits reports whether the act can wait for the other side.
func (a Act) Waits() bool { return a >= Accepts }

// acts holds the functions of each package as Receiver.Name. "Receiver." stands for its other methods.
var acts = map[string]map[Act]string{
	"net": {
		Opens: ".Listen .ListenPacket .ListenTCP .ListenUDP .ListenUnix .ListenUnixgram .ListenIP .ListenMulticastUDP ListenConfig.Listen ListenConfig.ListenPacket .DialUDP .DialIP",
		Asks:  ".Dial .DialTimeout .DialTCP .DialUnix Dialer.Dial Dialer.DialContext",
		// These call a reader or a writer besides.
		Unmodelled: "TCPConn.ReadFrom TCPConn.WriteTo",
	},
	"net/http": {
		Prepares:   ".NewRequest .NewRequestWithContext",
		Asks:       ".Get .Head .Post .PostForm Client.Do Client.Get Client.Head Client.Post Client.PostForm",
		Serves:     ".Serve .ServeTLS .ListenAndServe .ListenAndServeTLS Server.Serve Server.ServeTLS Server.ListenAndServe Server.ListenAndServeTLS",
		Closes:     "Server.Close",
		ShutsDown:  "Server.Shutdown",
		Unmodelled: "Server.RegisterOnShutdown",
	},
	"net/http/httptest": {
		Hosts:      ".NewServer .NewTLSServer Server.Close Server.Client",
		Interrupts: "Server.CloseClientConnections",
		Unmodelled: ".NewUnstartedServer Server.Start Server.StartTLS",
	},
	"crypto/tls": {
		Opens:             ".Listen",
		Asks:              ".Dial .DialWithDialer Conn.Handshake Conn.HandshakeContext",
		Reads:             "Conn.Read",
		Writes:            "Conn.Write",
		Closes:            "Conn.Close",
		SetsDeadlines:     "Conn.SetDeadline",
		SetsReadDeadline:  "Conn.SetReadDeadline",
		SetsWriteDeadline: "Conn.SetWriteDeadline",
		Unmodelled:        "Conn.NetConn Conn.CloseWrite",
		Inspects:          "Conn.ConnectionState Conn.LocalAddr Conn.RemoteAddr Conn.OCSPResponse Conn.VerifyHostname",
	},
	"database/sql": {
		Asks: `DB.Ping DB.PingContext DB.Exec DB.ExecContext DB.Query DB.QueryContext DB.QueryRow DB.QueryRowContext DB.Prepare DB.PrepareContext
			DB.Begin DB.BeginTx DB.Conn Conn.PingContext Conn.ExecContext Conn.QueryContext Conn.QueryRowContext Conn.PrepareContext Conn.BeginTx
			Tx.Exec Tx.ExecContext Tx.Query Tx.QueryContext Tx.QueryRow Tx.QueryRowContext Tx.Prepare Tx.PrepareContext
			Stmt.Exec Stmt.ExecContext Stmt.Query Stmt.QueryContext Stmt.QueryRow Stmt.QueryRowContext`,
		Reads:      "Rows.Next Rows.NextResultSet Row.Scan",
		Concludes:  "Tx.Commit Tx.Rollback",
		Closes:     "Rows.Close",
		Interrupts: "DB.Close",
		Inspects:   "Rows. Row. Tx.",
	},
	"os/exec": {
		Prepares: ".Command .CommandContext",
		Opens:    "Cmd.Start",
		Asks:     "Cmd.Run Cmd.Wait Cmd.Output Cmd.CombinedOutput",
	},
	"os": {Interrupts: "Process.Kill Process.Signal"},
}

var actOfName = func() map[string]Act {
	all := map[string]Act{}
	for path, rows := range acts {
		for act, names := range rows {
			for name := range strings.FieldsSeq(names) {
				all[path+" "+name] = act
			}
		}
	}
	return all
}()

var socketTypes = []string{"conn", "TCPConn", "UDPConn", "UnixConn", "IPConn", "TCPListener", "UnixListener"}

// ActOf returns the act of call, whose callee may be nil for unknown.
func ActOf(callee *ssa.Function, call *ssa.CallCommon) Act {
	if callee == nil {
		if call.IsInvoke() && IsSocket(call.Value.Type()) {
			return ActOfMethod(call.Method.Name())
		}
		return NoAct
	}
	if callee.Pkg == nil || acts[callee.Pkg.Pkg.Path()] == nil {
		return NoAct
	}
	path, receiver := callee.Pkg.Pkg.Path(), flow.ReceiverName(callee)
	if act, ok := actOfName[path+" "+receiver+"."+callee.Name()]; ok {
		return act
	}
	if path == "net" && slices.Contains(socketTypes, receiver) {
		return ActOfMethod(callee.Name())
	}
	return actOfName[path+" "+receiver+"."]
}

// ActOfMethod returns the act of the method of a socket that has the given name.
func ActOfMethod(name string) Act {
	switch name {
	case "Accept", "AcceptTCP", "AcceptUnix":
		return Accepts
	case "Close":
		return Closes
	case "SetDeadline":
		return SetsDeadlines
	case "SetReadDeadline":
		return SetsReadDeadline
	case "SetWriteDeadline":
		return SetsWriteDeadline
	case "CloseRead", "CloseWrite", "SyscallConn":
		return Interrupts
	}
	switch {
	case strings.HasPrefix(name, "Read"):
		return Reads
	case strings.HasPrefix(name, "Write"):
		return Writes
	}
	return Inspects
}

// IsSocket reports whether t is a connection or a listener of package net, or an interface that embeds one.
func IsSocket(t types.Type) bool {
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		return slices.ContainsFunc(socketTypes, func(name string) bool { return IsNamed(pointer.Elem(), "net", name) })
	}
	if iface, ok := t.Underlying().(*types.Interface); ok {
		for method := range iface.Methods() {
			if name := method.Name(); (name == "Accept" || name == "LocalAddr") && method.Pkg() != nil && method.Pkg().Path() == "net" {
				return true
			}
		}
	}
	return false
}

// HiddenEndpoint returns the endpoint that instr puts in an interface which does not show it to be one, such as io.Reader. It gives nil if none.
func HiddenEndpoint(instr ssa.Instruction) ssa.Value {
	var from ssa.Value
	var to types.Type
	switch instr := instr.(type) {
	case *ssa.ChangeInterface:
		from, to = instr.X, instr.Type()
	case *ssa.ChangeType:
		from, to = instr.X, instr.Type()
	case *ssa.MakeInterface:
		from, to = instr.X, instr.Type()
	case *ssa.TypeAssert:
		from, to = instr.X, instr.AssertedType
	case *ssa.UnOp:
		if field, ok := instr.X.(*ssa.FieldAddr); ok && instr.Op == token.MUL && types.IsInterface(instr.Type()) {
			if pointer, ok := field.X.Type().Underlying().(*types.Pointer); ok && IsNamed(pointer.Elem(), "net/http", "Response") {
				return instr
			}
		}
		return nil
	default:
		return nil
	}
	if types.IsInterface(to) && IsSocket(from.Type()) && !IsSocket(to) {
		return from
	}
	return nil
}

// A Transfer says how a library function uses the readers and writers that it is handed.
type Transfer uint8

// The transfers.
const (
	// UnknownTransfer may wait for them, and for other things too.
	UnknownTransfer Transfer = iota
	// Buffers waits for nothing else, and often not for them.
	Buffers
	// Relays waits for them, and for nothing else.
	Relays
	// Consumes is like Relays, and takes some input each time that it succeeds.
	Consumes
)

// TransferOf returns the transfer of fn.
func TransferOf(fn *ssa.Function) Transfer {
	switch flow.PackagePath(fn) + " " + flow.ReceiverName(fn) + "." + fn.Name() {
	case "bufio Reader.Read", "bufio Reader.ReadByte", "bufio Reader.ReadRune", "bufio Reader.ReadString", "bufio Reader.ReadBytes",
		"bufio Reader.ReadSlice", "bufio Reader.ReadLine", "bufio Scanner.Scan", "io .ReadFull",
		"encoding/json Decoder.Decode", "encoding/json Decoder.Token", "encoding/gob Decoder.Decode":
		return Consumes
	case "bufio Reader.Peek", "bufio Reader.Discard", "bufio Writer.Flush", "io .ReadAll", "io/ioutil .ReadAll", "io .Copy", "io .WriteString",
		"fmt .Fprint", "fmt .Fprintf", "fmt .Fprintln", "encoding/json Encoder.Encode":
		return Relays
	case "bufio Writer.Write", "bufio Writer.WriteString", "bufio Writer.WriteByte", "bufio Writer.WriteRune", "bufio Reader.WriteTo",
		"io .CopyN", "io .CopyBuffer", "io .ReadAtLeast", "encoding/binary .Read", "encoding/binary .Write", "encoding/gob Encoder.Encode",
		"fmt .Fscan", "fmt .Fscanf", "fmt .Fscanln":
		return Buffers
	}
	return UnknownTransfer
}

// NeverTransfers reports whether fn holds a reader or a writer, and does not call it.
func NeverTransfers(fn *ssa.Function) bool {
	switch flow.PackagePath(fn) {
	case "testing", "testing/synctest":
		return true // what a test logs goes to no connection
	case "crypto/tls":
		return fn.Name() == "Client" || fn.Name() == "Server"
	}
	return flow.PackagePath(fn) == "bufio" && slices.Contains([]string{"Text", "Bytes", "Err", "Buffered", "Size", "Available"}, fn.Name())
}

// AddsNoWait reports whether t is a reader or a writer that waits for nothing but what it wraps.
func AddsNoWait(t types.Type) bool {
	return slices.Contains([]string{
		"*bufio.Reader", "*bufio.Writer", "*bufio.ReadWriter", "*os.File", "*bytes.Buffer", "*bytes.Reader", "*strings.Reader", "*strings.Builder", "io.discard",
	}, t.String())
}
