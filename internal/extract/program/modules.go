package program

import (
	"bytes"
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

type mainModule struct{ Path, Dir string }

// mainModules lists the module that dir is in, or those of its workspace.
func mainModules(ctx context.Context, dir string) (modules []mainModule) {
	command := exec.CommandContext(ctx, "go", "list", "-m", "-json=Path,Dir")
	command.Dir = dir
	out, _ := command.Output() // outside a module there are none
	for decoder := json.NewDecoder(bytes.NewReader(out)); ; {
		var m mainModule
		if decoder.Decode(&m) != nil {
			return modules
		}
		if m.Dir != "" {
			modules = append(modules, m)
		}
	}
}

// IsImportPath reports whether name is the import path of a folder of a main module.
func IsImportPath(ctx context.Context, name string) bool {
	return slices.ContainsFunc(mainModules(ctx, ""), func(m mainModule) bool {
		rest, ok := strings.CutPrefix(name+"/", m.Path+"/")
		info, err := os.Stat(filepath.Join(m.Dir, rest))
		return ok && err == nil && info.IsDir()
	})
}
