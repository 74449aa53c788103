package cache

import (
	"crypto/rand"
	"os"
	"path/filepath"
)

// SecretVariable names the environment variable that gives the secret to machines that share a cache.
const SecretVariable = "FAIRPROVE_CACHE_SECRET"

// loadSecret returns the user's secret, making one on first use, or nil.
func loadSecret() []byte {
	if secret := os.Getenv(SecretVariable); secret != "" {
		return []byte(secret)
	}
	dir, err := os.UserConfigDir()
	if err != nil {
		return nil
	}
	path := filepath.Join(dir, "fairprove", "cache-secret")
	if secret, _ := os.ReadFile(path); len(secret) > 0 {
		return secret
	}
	draft, ok := writeDraft(path, []byte(rand.Text()))
	if !ok {
		return nil
	}
	defer os.Remove(draft)
	// A link fails if another run got there first, and then both use that run's secret.
	if os.Link(draft, path) != nil {
		if secret, _ := os.ReadFile(path); len(secret) == 0 {
			os.Rename(draft, path)
		}
	}
	if secret, _ := os.ReadFile(path); len(secret) > 0 {
		return secret
	}
	return nil
}
