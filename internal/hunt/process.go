package hunt

import (
	"bytes"
	"context"
	"encoding/gob"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/fairprove/fairprove/internal/hunt/child/sandbox"
	"github.com/fairprove/fairprove/internal/hunt/child/wire"
)

// A process is a running child.
type process struct {
	cmd    *exec.Cmd
	cancel context.CancelFunc
	orders *os.File
	news   *os.File
	writer *gob.Encoder
	reader *gob.Decoder
	stderr head
	// silence is how long it may say nothing before it is ended. Its own bounds are far lower.
	silence time.Duration
}

// A startError says that a child did not get as far as its first input.
type startError struct{ said string }

func (e *startError) Error() string { return "the hunt's child process did not start: " + e.said }

// start starts a child, and waits until its packages are initialised. The child ends with ctx.
func (s *session) start(ctx context.Context) (*process, error) {
	p := &process{silence: 30 * time.Second}
	childOrders, orders, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer childOrders.Close()
	news, childNews, err := os.Pipe()
	if err != nil {
		orders.Close()
		return nil, err
	}
	p.orders, p.news, p.writer, p.reader = orders, news, gob.NewEncoder(orders), gob.NewDecoder(news)

	ctx, p.cancel = context.WithCancel(ctx)
	p.cmd = command(ctx, s.binary)
	p.cmd.Dir, p.cmd.Stderr, p.cmd.ExtraFiles = s.dir, &p.stderr, []*os.File{childOrders, childNews}
	// None of the user's environment, which may hold secrets. With these, neither the runtime nor the C library opens a file.
	p.cmd.Env = []string{"GOMAXPROCS=1", "GODEBUG=invalidptr=0", "GOTRACEBACK=none", "TZ=UTC", "MALLOC_ARENA_MAX=1"}
	if s.plan.needsSandbox {
		p.cmd.Env = append(p.cmd.Env, sandbox.Required+"=1")
	}
	err = p.cmd.Start()
	childNews.Close()
	if err != nil {
		p.stop()
		return nil, err
	}
	if _, err := p.receive(); err != nil {
		p.stop()
		said, _, _ := strings.Cut(strings.TrimSpace(p.stderr.text.String()), "\n")
		if said == "" {
			said = p.cmd.ProcessState.String()
		}
		return nil, &startError{said}
	}
	return p, nil
}

func (p *process) send(order wire.Order) error { return p.writer.Encode(&order) }

func (p *process) receive() (news wire.News, err error) {
	_ = p.news.SetReadDeadline(time.Now().Add(p.silence)) // a pipe has deadlines wherever there is a hunt
	err = p.reader.Decode(&news)
	return news, err
}

// stop ends the child, and waits for that.
func (p *process) stop() {
	p.cancel()
	_ = p.cmd.Wait() // it was killed
	p.orders.Close()
	p.news.Close()
}

// A head keeps the start of what is written to it.
type head struct{ text bytes.Buffer }

func (h *head) Write(p []byte) (int, error) {
	const most = 1 << 10
	h.text.Write(p[:min(len(p), most-h.text.Len())])
	return len(p), nil
}
