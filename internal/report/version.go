package report

import (
	"cmp"
	"runtime/debug"
)

// Version returns the version that the go command stamped on this build.
func Version() string {
	var version string
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "(devel)" {
		version = info.Main.Version
	}
	return cmp.Or(version, "devel")
}
