//go:build slow

package schedulerstop

import (
	"sort"
	"sync"
	"time"
)

// Alarm rings again and again.
type Alarm struct {
	Name  string
	Due   time.Time
	After func(time.Time) time.Time
	Ring  func()
}

type soonest []*Alarm

func (s soonest) Len() int           { return len(s) }
func (s soonest) Swap(i, j int)      { s[i], s[j] = s[j], s[i] }
func (s soonest) Less(i, j int) bool { return s[i].Due.Before(s[j].Due) }

// Clock owns the alarms.
type Clock struct {
	alarms  []*Alarm
	set     chan *Alarm
	cancel  chan string
	list    chan chan []Alarm
	halt    chan struct{}
	ringing sync.WaitGroup
	log     func(string, ...any)
}

func (c *Clock) ring(a *Alarm) {
	c.ringing.Add(1)
	go func() {
		defer c.ringing.Done()
		a.Ring()
	}()
}

// Serve returns straight after it has taken the order to halt.
//
// want: proved
//
//fair:prove stops: G(recv(c.halt) -> F returned)
func (c *Clock) Serve() {
	for {
		sort.Sort(soonest(c.alarms))
		nap := time.Hour
		if len(c.alarms) > 0 {
			nap = time.Until(c.alarms[0].Due)
		}
		bell := time.NewTimer(nap)
		select {
		case now := <-bell.C:
			for _, a := range c.alarms {
				if a.Due.After(now) {
					break
				}
				c.ring(a)
				a.Due = a.After(now)
				c.log("rang", a.Name, a.Due)
			}
		case a := <-c.set:
			a.Due = a.After(time.Now())
			c.alarms = append(c.alarms, a)
		case name := <-c.cancel:
			var kept []*Alarm
			for _, a := range c.alarms {
				if a.Name != name {
					kept = append(kept, a)
				}
			}
			c.alarms = kept
		case to := <-c.list:
			all := make([]Alarm, len(c.alarms))
			for i, a := range c.alarms {
				all[i] = *a
			}
			to <- all
		case <-c.halt:
			bell.Stop()
			return
		}
		bell.Stop()
	}
}
