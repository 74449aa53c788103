package cache

import (
	"os"
	"path/filepath"
	"regexp"
	"time"
)

const (
	trimInterval = 24 * time.Hour
	lifetime     = 14 * trimInterval
)

// Only these are ever removed, since the folder may hold the user's own files too.
var (
	folderName = regexp.MustCompile(`^[0-9a-f]{2}$`)
	entryName  = regexp.MustCompile(`^[0-9a-f]{64}(\.\d+)?$`)
)

// Trim removes the entries that have not been used for two weeks. It looks at most once a day.
func (c *Cache) Trim() {
	if c == nil {
		return
	}
	stamp := filepath.Join(c.dir, "fairprove-trimmed")
	if info, err := os.Stat(stamp); err == nil && time.Since(info.ModTime()).Abs() < trimInterval {
		return
	}
	if draft, ok := writeDraft(stamp, nil); !ok || os.Rename(draft, stamp) != nil {
		os.Remove(draft)
		return
	}
	folders, _ := os.ReadDir(c.dir)
	for _, folder := range folders {
		if !folder.IsDir() || !folderName.MatchString(folder.Name()) {
			continue
		}
		entries, _ := os.ReadDir(filepath.Join(c.dir, folder.Name()))
		for _, entry := range entries {
			if info, err := entry.Info(); err == nil && entryName.MatchString(entry.Name()) && time.Since(info.ModTime()) > lifetime {
				os.Remove(filepath.Join(c.dir, folder.Name(), entry.Name()))
			}
		}
	}
}
