package evictoversize

// Page is a cached body and the tick at which it was last wanted.
type Page struct {
	Body []byte
	Tick int64
}

// Cache keeps pages whose bodies total at most Budget bytes.
type Cache struct {
	Pages  map[string]Page
	Held   int
	Budget int
}

func (c *Cache) crowded(extra int) bool { return c.Held+extra > c.Budget }

func (c *Cache) dropStalest() bool {
	victim, found := "", false
	for key, p := range c.Pages {
		if !found || p.Tick < c.Pages[victim].Tick {
			victim, found = key, true
		}
	}
	if found {
		c.Held -= len(c.Pages[victim].Body)
		delete(c.Pages, victim)
	}
	return found
}

func (c *Cache) insert(key string, p Page) {
	c.Held += len(p.Body) - len(c.Pages[key].Body)
	c.Pages[key] = p
}

// Keep adds a page, dropping old ones to make room.
//
// want: proved
//
//fair:terminates
func (c *Cache) Keep(key string, p Page) {
	for c.crowded(len(p.Body)) {
		if !c.dropStalest() {
			return
		}
	}
	c.insert(key, p)
}

// Save adds a page, dropping old ones to make room.
//
// want: refuted
//
//fair:terminates
func (c *Cache) Save(key string, p Page) {
	for c.crowded(len(p.Body)) {
		c.dropStalest()
	}
	c.insert(key, p)
}
