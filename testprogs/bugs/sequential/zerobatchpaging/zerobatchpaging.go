package zerobatchpaging

import "errors"

// Result holds the rows of a finished query.
type Result struct {
	Rows []string
}

type cursor struct {
	rows []string
	done int
}

func (c *cursor) take(n int) []string {
	page := c.rows[c.done:]
	if n < len(page) {
		page = page[:n]
	}
	c.done += len(page)
	return page
}

// Deliver hands the rows to send in pages; a short page is the last one.
//
// want: refuted
//
//fair:terminates
func (r *Result) Deliver(pageSize int, send func([]string) error) error {
	cur := cursor{rows: r.Rows}
	for {
		page := cur.take(pageSize)
		if err := send(page); err != nil {
			return err
		}
		if len(page) < pageSize {
			return nil
		}
	}
}

// Stream hands the rows to send in pages; a short page is the last one.
//
// want: proved
//
//fair:terminates
func (r *Result) Stream(pageSize int, send func([]string) error) error {
	if pageSize < 1 {
		return errors.New("a page must hold at least one row")
	}
	cur := cursor{rows: r.Rows}
	for {
		page := cur.take(pageSize)
		if err := send(page); err != nil {
			return err
		}
		if len(page) < pageSize {
			return nil
		}
	}
}
