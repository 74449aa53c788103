// Package modules holds functions that end only because of what the rest of their package does.
//
// flags: -all
package modules
