package auto

type cursor struct {
	text string
	at   int
}

func (c *cursor) ended() bool { return c.at >= len(c.text) }

func (c *cursor) skipCommas() {
	for !c.ended() && c.text[c.at] == ',' {
		c.at++
	}
}

func (c *cursor) item() string {
	from := c.at
	for !c.ended() && c.text[c.at] != ',' && c.text[c.at] != ';' {
		c.at++
	}
	return c.text[from:c.at]
}

// Items stalls at a semicolon, which neither of its callees passes.
//
// want: refuted
func Items(text string) (last string) {
	c := &cursor{text: text}
	for c.skipCommas(); !c.ended(); c.skipCommas() {
		last = c.item()
	}
	return last
}
