// Package reactive holds services, pools and pipelines as people write them, mostly in pairs: a bug and its fix.
// Those that take seconds each are checked only with -tags slow.
package reactive
