// Package solver decides formulas by speaking SMT-LIB 2 to a long-lived Z3.
//
// A [Session] owns the process, and serves one claim after another. For each it
// hands out a [Solver]: an immutable set of facts and a limit on the work of a
// query. Deriving one solver from another costs nothing. The session pushes and
// pops Z3's stack to match whichever is asked, so that searches can take turns,
// and a process that died is replaced without anyone noticing.
//
// Work is counted in Z3's resource units, so answers do not depend on the load
// of the machine. Whatever goes wrong with the process, the answer is [Unknown].
package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/fairprove/fairprove/internal/smt/quick"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// DefaultLimit is the work that a query may take unless told otherwise: up to about a second.
const DefaultLimit = 2_000_000

// The oldest Z3 that is accepted.
const oldestMajor, oldestMinor = 4, 8

const installHelp = `install Z3:
	Debian, Ubuntu:  sudo apt-get install z3
	macOS:           brew install z3
	Windows:         conda install conda-forge::z3prover   (or unpack a release from https://github.com/Z3Prover/z3/releases)
or name it with -solver`

// A Session is one solver process, started when it is first needed. It is not safe for concurrent use.
type Session struct {
	// Stall is how long a query may take by the clock before the process is replaced.
	Stall time.Duration
	// Memory is the most bytes that a process may take from its next start on, or 0 for no limit.
	Memory int64

	command string
	proc    *process
	version string
	faults  int
	failure error // the latest fault that was the process's own
	claim   int
	opening bool // Z3 has only said unsat to the current claim, and was not reset for it
	quick   quick.Solver

	unsent   strings.Builder // commands that go out with the next query
	asserted int64           // the bytes of formulas among them
	stack    []*facts        // what Z3 holds, one to each push
	known    symbols
	owner    *account // whose queries Z3 has seen since it was last reset
	limit    int64    // the limit that Z3 has been told
	count    int64    // Z3's own count of its work
}

// NewSession returns a session with the Z3 that command names, or with "z3" if it is empty.
// The command may have arguments. The caller must call [Session.Close].
func NewSession(command string) *Session {
	if command == "" {
		command = "z3"
	}
	return &Session{command: command, Stall: 8 * time.Second}
}

// Begin returns a solver for the terms of tb that knows no facts.
// Its answers do not depend on what the session did before, or before the last [Session.BeginClaim] if there was one.
func (s *Session) Begin(tb *term.Table) *Solver {
	return &Solver{session: s, account: &account{claim: s.claim}, tb: tb, limit: DefaultLimit}
}

// BeginClaim starts work in which the solvers from [Session.Begin] need not be kept apart, because they
// always ask the same things in the same order. That saves a reset of Z3, which costs more than most proofs.
func (s *Session) BeginClaim() { s.claim, s.opening = s.claim+1, true }

// Version starts the solver and returns its version, such as "4.8.12".
// If it is missing, too old or no Z3, the error says what to do.
func (s *Session) Version(ctx context.Context) (string, error) {
	if s.version == "" {
		if err := s.start(ctx); err != nil {
			return "", err
		}
	}
	return s.version, nil
}

// Faults gives the number of queries so far on which the process failed, stalled or was interrupted.
// An Unknown that came of one may not recur, so it should not be cached.
func (s *Session) Faults() int { return s.faults }

// TakeFailure returns the latest way in which the process has failed since the last call, or nil.
// An interruption is no failure.
func (s *Session) TakeFailure() error {
	err := s.failure
	s.failure = nil
	return err
}

// Probe returns an error unless a new process answers an easy query.
func (s *Session) Probe(ctx context.Context) error {
	s.Close()
	tb := term.NewTable()
	x := tb.Var("x", term.Int, term.Range{})
	r := s.Begin(tb).Check(ctx, tb.Eq(x, tb.One))
	if s.failure = nil; r.Status == Sat || ctx.Err() != nil {
		return nil
	}
	return fmt.Errorf("cannot use the solver %q: even on the simplest query, %w\n%s", s.command, cmp.Or(r.Err, errNonsense), installHelp)
}

// Close ends the process. A later query starts another.
func (s *Session) Close() {
	if s.proc != nil {
		s.proc.close()
		s.proc = nil
	}
}

func (s *Session) start(ctx context.Context) error {
	proc, err := startProcess(s.command, s.Memory)
	if err != nil {
		return fmt.Errorf("cannot run the solver %q: %w\n%s", s.command, err, installHelp)
	}
	s.proc = proc
	s.forget()
	answers, err := s.exchange(ctx, "(get-info :version)", 1)
	if ctx.Err() != nil {
		s.Close()
		return ctx.Err()
	}
	var version string
	if err == nil {
		version = strings.Trim(answers[0].info(":version"), `"`)
		err = checkVersion(version)
	}
	if err != nil {
		s.Close()
		return fmt.Errorf("cannot use the solver %q: %w\n%s", s.command, err, installHelp)
	}
	s.version = version
	return nil
}

func checkVersion(version string) error {
	var major, minor int
	if _, err := fmt.Sscanf(version, "%d.%d", &major, &minor); err != nil {
		return errors.New("it does not report a version of Z3")
	}
	if major < oldestMajor || major == oldestMajor && minor < oldestMinor {
		return fmt.Errorf("version %s is too old: Z3 %d.%d or later is needed", version, oldestMajor, oldestMinor)
	}
	return nil
}

// forget brings the session's picture of Z3 to that of a new process.
func (s *Session) forget() {
	s.unsent.Reset()
	s.stack, s.known, s.owner = nil, symbols{}, nil
	s.asserted, s.limit, s.count = 0, 0, 0
}

// serve makes sure that a process runs, and that it has seen no queries but those of owner.
func (s *Session) serve(ctx context.Context, owner *account) error {
	s.opening = s.opening && owner == borrowed
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case s.proc == nil:
		if err := s.start(ctx); err != nil {
			return err
		}
	case s.owner == owner || s.owner != nil && owner.claim != 0 && s.owner.claim == owner.claim:
		return nil
	case s.owner != nil:
		s.forget()
		s.unsent.WriteString("(reset)\n")
	}
	s.owner = owner
	s.unsent.WriteString(s.options())
	return nil
}

// borrowed is the owner of a Z3 whose past does not matter. It is never modified.
var borrowed = &account{claim: -1}

// borrow makes sure that a process runs in the ordinary logic, whatever queries it has seen.
func (s *Session) borrow(ctx context.Context) error {
	if s.proc != nil && s.owner != nil && s.owner.claim != 0 {
		s.owner = borrowed
	}
	return s.serve(ctx, borrowed)
}

// exchange sends what is unsent and then commands, and reads the answers, of which there must be want.
// After any fault the process is ended, since its state is not known.
func (s *Session) exchange(ctx context.Context, commands string, want int) ([]sexp, error) {
	s.unsent.WriteString(commands)
	answers, err := s.proc.exchange(ctx, s.unsent.String(), s.Stall)
	s.unsent.Reset()
	for _, a := range answers {
		if a.head() == "error" && len(a.list) == 2 {
			if err = reportedError(a.list[1].atom); strings.Contains(err.Error(), "canceled") || strings.Contains(err.Error(), "resource limit") {
				err = errOverLimit
			} else if strings.Contains(err.Error(), "memory") {
				err = ErrOutOfMemory
			}
			break
		}
	}
	if err == nil && len(answers) != want {
		err = errNonsense
	}
	if err != nil {
		s.Close()
		return nil, err
	}
	return answers, nil
}

// bytesPerUnit is the text that takes one unit of work to write and to read.
const bytesPerUnit = 4

// decide runs a command that answers as check-sat does, and returns the work that it took.
func (s *Session) decide(ctx context.Context, command string, limit int64) (Status, int64, error) {
	sent := (s.asserted + int64(len(command))) / bytesPerUnit
	s.asserted = 0
	if limit != s.limit {
		fmt.Fprintf(&s.unsent, "(set-option :rlimit %d)\n", limit)
		s.limit = limit
	}
	answers, err := s.exchange(ctx, command+"\n(get-info :rlimit)", 2)
	if err != nil {
		return Unknown, limit, err
	}
	count, err := strconv.ParseInt(answers[1].info(":rlimit"), 10, 64)
	status, ok := statuses[answers[0].atom]
	if err != nil || !ok {
		s.Close()
		return Unknown, limit, errNonsense
	}
	work := min(max(count-s.count, 0), limit)
	s.count = count
	return status, work + sent, nil
}

var statuses = map[string]Status{"sat": Sat, "unsat": Unsat, "unknown": Unknown}

// hold pushes and pops until Z3 holds just f and the facts that it extends.
func (s *Session) hold(f *facts) error {
	depth := 0
	if f != nil {
		if depth = f.depth; len(s.stack) < depth || s.stack[depth-1] != f {
			if err := s.hold(f.parent); err != nil {
				return err
			}
			return s.push(f)
		}
	}
	if extra := len(s.stack) - depth; extra > 0 {
		fmt.Fprintf(&s.unsent, "(pop %d)\n", extra)
		s.known.truncate(s.stack[depth].symbolsBefore)
		s.stack = s.stack[:depth]
	}
	return nil
}

func (s *Session) push(f *facts) error {
	f.symbolsBefore = len(s.known.order)
	s.stack = append(s.stack, f)
	var text strings.Builder
	p := printer{out: &text, known: &s.known}
	if err := p.assert(f.formulas); err != nil {
		s.Close()
		return err
	}
	// Z3 holds push and assert to the limit too, and reports an error if they pass it.
	if s.asserted += int64(text.Len()); s.limit > 0 && s.asserted > s.limit/100 {
		s.unsent.WriteString("(set-option :rlimit 0)\n")
		s.limit = 0
	}
	s.unsent.WriteString("(push 1)\n" + text.String())
	return nil
}

// errOverLimit is for a command other than a query that passed the limit. The process is replaced, but it is no fault.
var errOverLimit = fmt.Errorf("%w, outside a query", ErrGaveUp)

// ErrOutOfMemory is the failure of a process that needed more than [Session.Memory].
var ErrOutOfMemory = errors.New("the solver ran out of memory")

// A reportedError is the message of an (error ...) answer.
type reportedError string

func (e reportedError) Error() string { return fmt.Sprintf("the solver reported %.200s", string(e)) }
