// Package owncode reaches its own functions through a library, and through a table that init fills.
//
// flags: -all
package owncode

import "encoding/json"

type Config struct{ A int }

// UnmarshalJSON recurs for ever: json.Unmarshal calls it again.
//
// want: refuted
// open: which function the call runs is approximated
//
//fair:terminates
func (c *Config) UnmarshalJSON(b []byte) error { return json.Unmarshal(b, c) }

var handlers map[string]func()

func init() { handlers = map[string]func(){"again": Dispatch} }

// Dispatch calls itself.
//
// want: refuted
// open: which function the call runs is approximated
//
//fair:terminates
func Dispatch() { handlers["again"]() }
