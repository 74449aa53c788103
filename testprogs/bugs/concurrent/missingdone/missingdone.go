// Package missingdone writes the pages of an index in parallel.
package missingdone

import "sync"

// Index is a set of pages and a way to store one.
type Index struct {
	Pages []string
	Store func(page string) (path string, err error)
}

type receipts struct {
	mu    sync.Mutex
	paths []string
}

func (r *receipts) add(path string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.paths = append(r.paths, path)
}

// Publish stores all pages and returns the paths of those that were stored.
//
// want: refuted
//
//fair:terminates
func (x *Index) Publish() []string {
	var wg sync.WaitGroup
	var stored receipts
	for _, page := range x.Pages {
		wg.Add(1)
		go func() {
			path, err := x.Store(page)
			if err != nil {
				return
			}
			stored.add(path)
			wg.Done()
		}()
	}
	wg.Wait()
	return stored.paths
}

// Export stores all pages and returns the paths of those that were stored.
//
// want: proved
//
//fair:terminates
func (x *Index) Export() []string {
	var wg sync.WaitGroup
	var stored receipts
	for _, page := range x.Pages {
		wg.Add(1)
		go func() {
			defer wg.Done()
			path, err := x.Store(page)
			if err != nil {
				return
			}
			stored.add(path)
		}()
	}
	wg.Wait()
	return stored.paths
}
