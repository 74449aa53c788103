// Package concurrent builds the transition system of code that uses goroutines, channels,
// locks, contexts or timers.
//
// Each goroutine is run by the symbolic machine up to its next operation, where it pauses
// (operations.go). The model then says which moves the goroutines have (plan.go, and one file for
// each kind of primitive), makes each in turn, and runs those that moved to their next operations
// (advance.go). The world that results is put in a normal form (objects.go). Its structure, and the
// values that are few, name a location. All other values are variables (nodes.go). Moves are put off by one
// reduction (reduce.go), from what each is seen to read and write (footprints.go).
//
// The builder learns as it goes which values are many, which loops need a location and which
// statements start many goroutines, and then starts a new pass. Only a pass that learns nothing is used.
//
// No one system serves for all programs, so there are several [Model]s.
package concurrent

import (
	"context"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/cuts"
	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// Options say which system is wanted.
type Options struct {
	Model Model
	// Eventual says that the claim is `F exited` or `F finished` with no assumptions, so the order in which goroutines exit does not matter.
	Eventual bool
	// Unreduced turns partial-order reduction off.
	Unreduced bool
	Conventions
	Privacy
}

const (
	mostInstances = 400
	mostPasses    = 200
	// mostSketchTerms bounds a model that leaves code out, whose single steps may be long.
	mostSketchTerms = 80_000
	// workOfRun is what one run of the machine costs, in pieces visited.
	workOfRun = 40
)

type builder struct {
	*exec.Machine
	Options
	claim
	handed
	remote
	overlooked
	serial
	tb     *term.Table
	ctx    context.Context
	limits limits
	err    error
	work   int

	operations        []*operation
	operationOf       map[operationKey]*operation
	running, departed *operation
	unblocked         string // the stack of a blocking call that the environment has just let go
	sources           []*source
	sourceIDs         map[sourceKey]int

	// What the passes learn.
	lessons      map[origin]*lesson
	cellLessons  map[entryKey]*lesson
	outsideCells []exec.Cell // the arrays of outside memory that are variables
	openEnded    map[*flow.Loop]bool
	cut, starts  map[*flow.Loop]bool // the loops that need a location, and the long ones that start goroutines
	long, churns map[int]bool        // the sites of channels with long buffers, and those with several live objects
	handles      map[int]bool        // the sites of sync objects
	// followedLists holds the sites of the lists that are handed one.
	followedLists map[int]bool
	// contexts tells, of the outside values whose Done method is called, which are known to be contexts.
	contexts map[*term.Term]bool
	// tested holds the variables on which the code branches.
	tested    map[*term.Term]bool
	alike     int  // see noteAlike
	unlimited bool // an open-ended loop starts goroutines
	excuses   bool // some library loop is followed
	// probesLocks says that some operation does more than wait where it finds a lock held: a TryLock, or an Unlock that has a rival.
	probesLocks bool
	readsClock  bool
	addsOutside bool
	// followsPools says that the New of some sync.Pool is followed.
	followsPools bool

	variables map[variableKey]*term.Term
	unbounded map[*term.Term]layout.Leaf
	readFrom  map[*term.Term]string
	computed  map[*term.Term]bool // see isComputed
	forgotten map[*term.Term]bool
	rigids    map[*term.Term]bool // see rigid
	classes   map[string]*class
	bounds    map[string]bool // the texts of the ends that stand for a limit

	hiddenParts                   map[*types.TypeName]types.Type
	names                         map[*ssa.Function]string
	numbers                       map[string]int
	sites                         map[int]int
	entries                       map[entryKey]*entries
	pointerLeaves, functionLeaves []layout.Leaf
	mostPieces                    int

	// The rest is of one pass.
	nodes       map[string]*node
	order       []*node
	open        queue
	weight      int // of the node that is being expanded
	constraints map[constraintKey]int
	workBefore  int
	epoch       int
	exceeded    bool
}

// Build makes the system of m's root function, in m.System.
func Build(ctx context.Context, m *exec.Machine, options Options) error {
	b := newBuilder(ctx, m, options)
	if err := b.readAtoms(); err != nil {
		return err
	}
	if !b.fits(b.Model) {
		return ErrUnfit
	}
	// A section that is put first may lead to the end of the program. The others must run before that, to show whether they linger.
	b.Eventual = b.Eventual && b.Model != Serial
	for range mostPasses {
		start, args := b.begin()
		if options.Model == Sampled {
			b.sample(start)
		} else {
			b.explore()
		}
		if b.err != nil {
			return b.err
		}
		if !m.Learned() {
			if b.balance(start); b.err == nil {
				b.assumeOthersKeepToWhatIsSent()
				b.emit(start, args)
				b.advise()
			}
			return b.err
		}
		if b.work > 2*b.limits.work {
			break
		}
	}
	b.giveNothing()
	return nil
}

func newBuilder(ctx context.Context, m *exec.Machine, options Options) *builder {
	b := &builder{
		Machine: m, Options: options, tb: m.Terms, ctx: ctx, limits: limitsOf[options.Model],
		operationOf: map[operationKey]*operation{}, sources: []*source{nil}, sourceIDs: map[sourceKey]int{},
		lessons: map[origin]*lesson{}, cellLessons: map[entryKey]*lesson{}, cut: map[*flow.Loop]bool{}, starts: map[*flow.Loop]bool{}, openEnded: map[*flow.Loop]bool{}, long: map[int]bool{}, churns: map[int]bool{},
		handed:     handed{reachable: effects.Nothing(), sentKinds: map[string]bool{}, given: map[int]access{}, lent: map[int]bool{}},
		overlooked: overlooked{volatile: map[int]bool{}, startsAgain: map[ssa.CallInstruction]bool{}}, serial: serial{lingers: map[int]bool{}},
		remote: newRemote(), followedLists: map[int]bool{}, handles: map[int]bool{}, tested: map[*term.Term]bool{},
		variables: map[variableKey]*term.Term{}, unbounded: map[*term.Term]layout.Leaf{}, readFrom: map[*term.Term]string{},
		computed: map[*term.Term]bool{}, forgotten: map[*term.Term]bool{}, rigids: map[*term.Term]bool{}, classes: map[string]*class{}, bounds: map[string]bool{},
		hiddenParts: map[*types.TypeName]types.Type{}, contexts: map[*term.Term]bool{},
		names: map[*ssa.Function]string{}, numbers: map[string]int{}, sites: map[int]int{}, entries: map[entryKey]*entries{},
		pointerLeaves:  m.Layout(types.NewPointer(types.Typ[types.Int])).Leaves,
		functionLeaves: m.Layout(types.NewSignatureType(nil, nil, nil, nil, nil, false)).Leaves,
	}
	b.running, b.departed = b.intern(operationKey{name: "running"}, computing, nil), b.intern(operationKey{name: "departed"}, gone, nil)
	m.Hooks, m.Instances, m.KeepsChannels = b, mostInstances, b.isSketch()
	return b
}

// begin starts a pass, and returns its first node and the arguments of the function.
func (b *builder) begin() (start *node, args []exec.Value) {
	b.BeginPass()
	b.nodes, b.order, b.open, b.constraints, b.exceeded = map[string]*node{}, nil, nil, map[constraintKey]int{}, false
	b.epoch, b.workBefore = b.epoch+1, b.work
	w := &world{builder: b, journey: journey{guard: b.tb.True}}
	w.s, args = cuts.Start(b.Machine)
	w.goroutines, w.s.Stack = []*goroutine{{stack: w.s.Stack, op: b.running}}, nil
	w.bindArguments(args)
	start = &node{world: w, queued: true}
	b.order, b.open, b.weight = []*node{start}, queue{start}, 0
	return start, args
}

// explore expands nodes, depth first, until there are no more or the pass is not worth finishing.
func (b *builder) explore() {
	for until := -1; len(b.open) > 0 && b.affordable() && until != 0; until-- {
		b.expand(b.next())
		// A pass that has to be done again goes on for a while, since one lesson seldom comes alone.
		if b.Learned() && until < 0 {
			until = min(len(b.order)/4, 100) + 30
		}
		if b.hopeless() {
			return
		}
	}
}

func (b *builder) affordable() bool {
	if b.err == nil {
		b.err = b.ctx.Err()
	}
	if b.isSketch() && b.tb.Size() > mostSketchTerms {
		return false
	}
	// The last pass gets a share of its own, whatever those before it took.
	return b.err == nil && len(b.order) < b.limits.nodes && b.work < max(b.limits.work, b.workBefore+b.limits.work/4)
}

// exceed ends the run at a limit of the model.
func (w *world) exceed(pos token.Pos, format string, args ...any) {
	w.giveUp(pos, format, args...)
	w.bounds[w.end.text], w.exceeded = true, true
}

// giveNothing makes a system that says nothing but why.
func (b *builder) giveNothing() {
	start, args := b.begin()
	w := start.world.clone()
	if len(b.sources) == 1 {
		w.exceed(b.Root.Pos(), "the channels, locks and timers of this function and its callees take too long to explore")
	} else {
		w.exceed(b.Root.Pos(), "the goroutines take too long to explore")
	}
	start.queued, start.edges = false, []*edge{{journey: w.journey, letter: slices.Repeat([]*term.Term{b.tb.False}, len(b.atoms))}}
	b.emit(start, args)
	b.advise()
}
