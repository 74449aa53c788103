package repro

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
)

// This file holds what a test does about the choices that it cannot force: it makes the call many times, with other timing.

// slowAttempts is how many attempts have delays. The later ones are quick, so that there are enough of them to meet a narrow race.
const slowAttempts = 64

// attempt returns the variable that counts the calls made so far, and has the test make many.
func (f *file) attempt() string {
	if f.counter == "" {
		f.counter = f.local("attempt")
	}
	return f.counter
}

// delay returns an expression for a short time that differs among attempts.
func (f *file) delay() string {
	return fmt.Sprintf("%s.Duration(%s%%8)*%[1]s.Millisecond", f.use("time"), f.attempt())
}

// soon returns a function that calls another before the call, beside it or a little later.
func (f *file) soon() string {
	return f.helper("soon", func(name string) string {
		return fmt.Sprintf("%s := func(act func()) {\nswitch {\ncase %s%%8 == 0:\nact()\ncase %[2]s < %d:\n%s.AfterFunc(%s, act)\ndefault:\ngo act()\n}\n}",
			name, f.attempt(), slowAttempts, f.use("time"), f.delay())
	})
}

// longestPause is the most seconds for which a stand-in waits for the function to time out.
const longestPause = 6

// pause returns a statement for a stand-in, which makes it slow on the calls that the bits of the attempt choose.
// If a timer fires in the run, there is also an attempt -1, in which it answers only once the function has returned.
func (f *file) pause() string {
	if !f.goroutines {
		return ""
	}
	return f.helper("pause", func(name string) string {
		time, pauses, outlast := f.use("time"), f.local("pauses"), ""
		text := fmt.Sprintf("var %s %s.Int64\n", pauses, f.use("sync/atomic"))
		slow := fmt.Sprintf("case %s < %d && %[1]s>>uint(%[3]s.Add(1)-1)&1 == 1:\n%[4]s.Sleep(3 * %[4]s.Millisecond)\n", f.attempt(), slowAttempts, pauses, time)
		if f.outlastsTimers = f.timers; f.timers {
			over, end := f.local("over"), f.local("end")
			text += fmt.Sprintf("%s, %s := %s.WithTimeout(%[3]s.Background(), %d*%s.Second)\ndefer %[2]s()\n", over, end, f.use("context"), longestPause, time)
			outlast = fmt.Sprintf("case %s < 0:\n<-%s.Done() // so that a time-out comes first\n", f.attempt(), over)
		}
		return fmt.Sprintf("%s%s := func() {\nswitch {\n%s%s}\n}", text, name, outlast, slow)
	}) + "()\n"
}

// helper declares a function at the top of the body, once, and returns its name.
func (f *file) helper(base string, declaration func(name string) string) string {
	key := "helper " + base
	if f.names[key] == "" {
		f.names[key] = f.local(base)
		f.body = slices.Insert(f.body, 0, declaration(f.names[key]))
	}
	return f.names[key]
}

// refuseHopeless refuses a run that no number of attempts is likely to meet.
func (f *file) refuseHopeless(params []types.Type) {
	for v, value := range f.run.Initial {
		if strings.HasPrefix(v.Name, "signature(") && value != f.run.System.Terms.Default(v) {
			f.refuse("it needs a value with more methods than its interface has")
		}
	}
	takesDuration := slices.ContainsFunc(params, func(t types.Type) bool { return types.Unalias(t).String() == "time.Duration" })
	for _, m := range f.run.Rounds[0] {
		for _, in := range m.Inputs {
			switch choice := f.run.System.Info[in].Unforced; {
			case !slices.Contains(f.run.Unforced, choice):
			case strings.Contains(choice, "added during range"):
				f.refuse("each round depends on %s, which a test cannot arrange", choice)
			case strings.Contains(choice, "durations") && takesDuration:
				f.refuse("each round depends on which timer fires first, and the run does not say for which durations")
			}
		}
	}
}
