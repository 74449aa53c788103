// Package storedtargets calls through fields that hold the package's own code, or a client's.
package storedtargets

import "context"

type notifier interface{ notify() }

type polite struct{ to chan int }

func (p *polite) notify() {
	select {
	case p.to <- 1:
	default:
	}
}

// Sink is told of each round.
type Sink interface{ Take() }

type patient struct{ to chan int }

func (p *patient) Take() { p.to <- 1 }

// Judge says whether to go on.
type Judge interface{ Again() bool }

type never struct{}

func (never) Again() bool { return false }

type Loop struct {
	notifier   notifier
	sink       Sink
	judge, own Judge
}

func New(to chan int, judge Judge) *Loop {
	if judge == nil {
		judge = never{}
	}
	return &Loop{notifier: &polite{to}, sink: &patient{to}, judge: judge, own: never{}}
}

// want: proved
//
//fair:stops
func (l *Loop) Notify(ctx context.Context) {
	for ctx.Err() == nil {
		l.notifier.notify()
	}
}

// want: refuted
//
//fair:stops
func (l *Loop) Feed(ctx context.Context) {
	for ctx.Err() == nil {
		l.sink.Take()
	}
}

// A client's judge may never be satisfied.
//
// want: refuted
//
//fair:terminates
func (l *Loop) Retry() {
	for l.judge.Again() {
	}
}

// want: proved
// open: the field is not known to hold only the package's judge
//
//fair:terminates
func (l *Loop) RetryOwn() {
	for l.own.Again() {
	}
}

type labelled struct{ Sink }

type Relay struct{ sink Sink }

func NewRelay(to chan int) *Relay { return &Relay{labelled{&patient{to}}} }

// The sink that waits is behind an embedded interface.
//
// want: refuted
//
//fair:terminates
func (r *Relay) Pass() {
	if _, ok := r.sink.(labelled); ok {
		r.sink.Take()
	}
}
