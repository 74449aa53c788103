// Package timeoutsender waits for a child process with a time limit.
package timeoutsender

import (
	"errors"
	"time"
)

// ErrOverdue is returned when the child had to be killed.
var ErrOverdue = errors.New("child ran too long")

// Child is a started process.
type Child interface {
	Wait() error
	Kill()
}

// Job is a child with a time limit.
type Job struct {
	Child Child
	Limit time.Duration
}

func (j *Job) reap(status chan<- error) {
	status <- j.Child.Wait()
}

// Finish waits for the child and kills it when the limit passes.
//
// want: refuted
//
//fair:noleaks
func (j *Job) Finish() error {
	status := make(chan error)
	go j.reap(status)
	select {
	case err := <-status:
		return err
	case <-time.After(j.Limit):
		j.Child.Kill()
		return ErrOverdue
	}
}

// Conclude waits for the child and kills it when the limit passes.
//
// want: proved
//
//fair:noleaks
func (j *Job) Conclude() error {
	status := make(chan error, 1)
	go j.reap(status)
	select {
	case err := <-status:
		return err
	case <-time.After(j.Limit):
		j.Child.Kill()
		return ErrOverdue
	}
}
