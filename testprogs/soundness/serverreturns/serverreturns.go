// Package serverreturns: library calls that are made to block may never return.
//
// flags: -all
package serverreturns

import "net/http"

// Nothing shuts the server down, so its goroutine stays for ever.
//
// want: refuted
//
//fair:noleaks
func Start(srv *http.Server) {
	go srv.ListenAndServe()
}
