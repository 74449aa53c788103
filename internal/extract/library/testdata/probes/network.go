package probes

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"io"
	"net"
	"net/http"
	"net/url"
)

// Network makes calls that fail on their arguments, before any socket is opened.
func Network() (error, error, error) {
	const noNetwork, noURL = "none", ":"
	var dialer net.Dialer
	var client http.Client
	_, dial := net.Dial(noNetwork, "")
	net.DialTimeout(noNetwork, "", 1)
	net.Listen(noNetwork, "")
	dialer.Dial(noNetwork, "")
	dialer.DialContext(context.Background(), noNetwork, "")
	http.Get(noURL)
	http.Head(noURL)
	http.Post(noURL, "", nil)
	client.Get(noURL)
	client.Head(noURL)
	client.Post(noURL, "", nil)
	_, do := client.Do(&http.Request{URL: &url.URL{Scheme: noNetwork}, Header: http.Header{}})

	db.PingContext(context.Background())
	db.Begin()
	db.Exec("")
	db.Query("")
	return dial, do, db.Ping()
}

var db = sql.OpenDB(unreachable{})

type unreachable struct{}

func (unreachable) Connect(context.Context) (driver.Conn, error) { return nil, io.ErrClosedPipe }

func (unreachable) Driver() driver.Driver { return nil }
