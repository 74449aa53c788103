package solver

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"sync"
	"time"
)

var (
	// ErrDied is the failure of a process that ended by itself, or was ended by another.
	ErrDied    = errors.New("the solver died")
	errStalled = errors.New("the solver stalled")
)

// endMark is echoed after each batch of commands, so that no answer is ever taken for a later one.
const endMark = "end-of-answers"

// maxAnswers is more than any batch of commands is answered with.
const maxAnswers = 8

type process struct {
	cmd    *exec.Cmd
	stdin  io.WriteCloser
	stdout io.ReadCloser
	reader *bufio.Reader
	killed sync.Once
}

func startProcess(command string, memory int64) (*process, error) {
	words := strings.Fields(command)
	if _, err := exec.LookPath(command); err == nil || len(words) == 0 {
		words = []string{command}
	}
	if memory > 0 {
		words = append(words, fmt.Sprint("-memory:", memory>>20))
	}
	p := &process{cmd: exec.Command(words[0], append(words[1:], "-in")...)}
	isolate(p.cmd)
	var err error
	if p.stdin, err = p.cmd.StdinPipe(); err != nil {
		return nil, err
	}
	if p.stdout, err = p.cmd.StdoutPipe(); err != nil {
		return nil, err
	}
	if err := p.cmd.Start(); err != nil {
		if failure, ok := errors.AsType[*exec.Error](err); ok {
			err = failure.Err
		}
		return nil, err
	}
	p.reader = bufio.NewReader(p.stdout)
	return p, nil
}

// exchange sends commands and returns all that is answered. After an error the process is of no more use.
func (p *process) exchange(ctx context.Context, commands string, stall time.Duration) ([]sexp, error) {
	watchdog := time.AfterFunc(stall, p.kill)
	stopWatching := context.AfterFunc(ctx, p.kill)
	answers, err := p.talk(commands)
	inTime := watchdog.Stop()
	switch {
	case !stopWatching():
		return nil, ctx.Err()
	case !inTime:
		return nil, errStalled
	case err != nil && !errors.Is(err, errNonsense):
		return answers, ErrDied
	}
	return answers, err
}

func (p *process) talk(commands string) (answers []sexp, err error) {
	if _, err := io.WriteString(p.stdin, commands+"\n(echo \""+endMark+"\")\n"); err != nil {
		return nil, err
	}
	for r := (sexpReader{in: p.reader, left: maxAnswerBytes}); len(answers) < maxAnswers; {
		e, err := r.next()
		if err != nil || strings.Trim(e.atom, `"`) == endMark {
			return answers, err
		}
		answers = append(answers, e)
	}
	return answers, errNonsense
}

// kill may be called from any goroutine. Closing the pipes frees a read or write that is under way.
func (p *process) kill() {
	p.killed.Do(func() {
		terminate(p.cmd.Process)
		p.stdin.Close()
		p.stdout.Close()
	})
}

func (p *process) close() {
	p.kill()
	_ = p.cmd.Wait() // it was killed
}
