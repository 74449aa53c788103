//go:build !linux || !(amd64 || arm64)

package sandbox

func confine(bool) bool { return false }
