// Package probe is what instrumented code calls. It imports nothing, so that any package can import it.
//
// A child runs on one processor, which is why nothing here is synchronised.
package probe

// MaxRegions bounds the number of blocks of code that are told apart.
const MaxRegions = 1 << 21

// Never is an alarm that does not ring.
const Never = 1 << 62

// NoSite is the site of a tick that belongs to no watched loop or recursion.
const NoSite = -1

var (
	// Clock counts the rounds of all loops, and recursive calls, since the run began.
	Clock int64
	// Alarm is the time after which each tick is reported to Watcher.
	Alarm int64 = Never
	// Ran marks the regions that were entered.
	Ran [MaxRegions]bool
	// Open marks the loops whose rounds guide the search.
	Open [MaxRegions]bool
	// Laps holds for the open loops, by a hash of their sites, the logarithm of their longest stay.
	Laps [1024]uint8
	// Globals holds a pointer to each package variable of the instrumented packages.
	Globals = map[string]any{}
	// Watcher hears of the run once the alarm has rung.
	Watcher Listener
)

// A Listener watches a run. It ends one by ending the goroutine that calls it.
type Listener interface {
	// Round and Enter report whether the variables of the site are wanted.
	Round(site int, stay Loop) bool
	Enter(site int) bool
	Leave(site int)
	State(variables []any)
	Quit()
}

// A Loop is one stay in a loop, from entering it to leaving it.
type Loop struct {
	Start  int64 // the clock at the first round, which names the stay
	Rounds int64
}

// Reset is called before the loop is entered.
func (l *Loop) Reset() { l.Rounds = 0 }

// Round is called at the start of each round. If it returns true, State must be called next.
//
//go:noinline
func (l *Loop) Round(site int) bool {
	Clock++
	l.Rounds++
	if n := l.Rounds; n&(n-1) == 0 {
		if n == 1 {
			l.Start = Clock
		} else if Open[site] {
			lap(site, n)
		}
	}
	return Clock > Alarm && Watcher.Round(site, *l)
}

func lap(site int, rounds int64) {
	for most := &Laps[site%len(Laps)]; rounds>>*most > 1; {
		*most++
	}
}

// Tick is called in each round of a range loop, which is never at fault itself.
//
//go:noinline
func Tick() {
	if Clock++; Clock > Alarm {
		Watcher.Round(NoSite, Loop{})
	}
}

// Enter is called by a function that may be recursive. If it returns true, State must be called next, and Leave deferred.
//
//go:noinline
func Enter(site int) bool {
	Clock++
	return Clock > Alarm && Watcher.Enter(site)
}

// Leave ends a call for which Enter returned true.
func Leave(site int) {
	if Alarm != Never {
		Watcher.Leave(site)
	}
}

// State hands over the variables of a site: a pointer to each that has an address, and the values of the others.
// They escape here, so all that they reach is on the heap or static, and never moves.
//
//go:noinline
func State(variables ...any) { Watcher.State(variables) }

// Prune ends a run that breaks a precondition.
//
//go:noinline
func Prune() {
	if Alarm != Never {
		Watcher.Quit()
	}
}

// Int is int, under a name that no user's declaration hides.
type Int = int

const maxElements = 1 << 22

// Size checks the size of a slice or map that is about to be made. To quit is cheaper than to run out of memory.
//
//go:noinline
func Size(n Int) Int {
	if n > maxElements {
		Prune()
	}
	return n
}

// Global registers a package variable.
func Global(name string, pointer any) { Globals[name] = pointer }
