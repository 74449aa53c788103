// Package cache keeps results between runs, under a hash of all that they depend on.
//
// A hit repeats what the kernel decided in an earlier run, so an entry must be
// known to come from one. Each is signed, together with its key, with a secret
// that is kept outside the folder. An entry that was damaged, cut short, moved,
// edited or written under another secret is a miss. No failure here is ever an
// error: it costs only time.
package cache

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/gob"
	"encoding/hex"
	"os"
	"path/filepath"
	"time"
)

// A Cache is a folder of entries, which several runs may share. A nil Cache holds nothing.
type Cache struct {
	dir    string
	secret []byte
}

// Dir returns the folder that the value of a -cache flag stands for, or "" for no cache.
func Dir(flag string) string {
	if flag != "" && flag != "off" {
		return flag
	}
	dir, err := os.UserCacheDir()
	if err != nil || flag == "off" {
		return ""
	}
	return filepath.Join(dir, "fairprove")
}

// Open returns the cache in dir, or nil if dir is "" or no secret can be had.
func Open(dir string) *Cache {
	if dir == "" {
		return nil
	}
	secret := loadSecret()
	if secret == nil {
		return nil
	}
	return &Cache{dir, secret}
}

func (c *Cache) path(key Key) string {
	name := hex.EncodeToString(key[:])
	return filepath.Join(c.dir, name[:2], name)
}

func (c *Cache) sign(key Key, body []byte) []byte {
	mac := hmac.New(sha256.New, c.secret)
	mac.Write(key[:])
	mac.Write(body)
	return mac.Sum(nil)
}

// Get returns the value that was put under key, or nil.
func Get[T any](c *Cache, key Key) *T {
	if c == nil {
		return nil
	}
	path := c.path(key)
	info, err := os.Lstat(path)
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	data, err := os.ReadFile(path)
	if err != nil || len(data) < sha256.Size || !hmac.Equal(data[:sha256.Size], c.sign(key, data[sha256.Size:])) {
		return nil
	}
	value := new(T)
	if gob.NewDecoder(bytes.NewReader(data[sha256.Size:])).Decode(value) != nil {
		return nil
	}
	if now := time.Now(); now.Sub(info.ModTime()) > trimInterval {
		os.Chtimes(path, now, now) // in use: keep it from Trim
	}
	return value
}

// Put stores value under key.
func Put[T any](c *Cache, key Key, value *T) {
	var body bytes.Buffer
	if c == nil || gob.NewEncoder(&body).Encode(value) != nil {
		return
	}
	path := c.path(key)
	if draft, ok := writeDraft(path, append(c.sign(key, body.Bytes()), body.Bytes()...)); ok {
		if os.Rename(draft, path) != nil {
			os.Remove(draft)
		}
	}
}

// writeDraft writes data to a new private file beside path, so that path never shows half of it.
func writeDraft(path string, data []byte) (draft string, ok bool) {
	if os.MkdirAll(filepath.Dir(path), 0o777) != nil {
		return "", false
	}
	f, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".*")
	if err != nil {
		return "", false
	}
	_, err = f.Write(data)
	if f.Close() != nil || err != nil {
		os.Remove(f.Name())
		return "", false
	}
	return f.Name(), true
}
