// Package schedulerstop is an alarm clock, which is checked only with -tags slow.
package schedulerstop
