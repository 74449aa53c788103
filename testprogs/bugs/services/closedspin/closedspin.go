// Package closedspin waits for a two-phase service to end.
package closedspin

import "fmt"

// Supervisor watches one named service.
type Supervisor struct {
	Name string
}

func (s *Supervisor) blame(phase string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %s: %w", s.Name, phase, err)
}

// Await returns when start-up fails or the service ends. The start-up task
// reports once on boot and then closes it.
//
// want: refuted
//
//fair:prove rests: G(closed(boot) -> F G (waiting | returned))
func (s *Supervisor) Await(boot, serve <-chan error) error {
	for {
		select {
		case err := <-boot:
			if err != nil {
				return s.blame("start-up", err)
			}
		case err := <-serve:
			return s.blame("serving", err)
		}
	}
}

// Join returns when start-up fails or the service ends. The start-up task
// reports once on boot and then closes it.
//
// want: proved
//
//fair:prove rests: G(closed(boot) -> F G (waiting | returned))
func (s *Supervisor) Join(boot, serve <-chan error) error {
	starting := boot
	for {
		select {
		case err := <-starting:
			if err != nil {
				return s.blame("start-up", err)
			}
			starting = nil
		case err := <-serve:
			return s.blame("serving", err)
		}
	}
}
