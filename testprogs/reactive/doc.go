// Package reactive holds services, pools and pipelines as people write them, mostly in pairs: a bug and its fix.
package reactive
