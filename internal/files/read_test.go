package files

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	length := func(data []byte) (*int, error) { return new(len(data)), nil }
	for _, size := range []int{1 << 20, 1<<20 + 1} {
		if err := os.WriteFile(path, make([]byte, size), 0o600); err != nil {
			t.Fatal(err)
		}
		got, err := Parse(path, 1, length)
		if size == 1<<20 && (err != nil || *got != size) || size > 1<<20 && (err == nil || !strings.Contains(err.Error(), "1 MiB")) {
			t.Errorf("%d bytes give %v, %v", size, got, err)
		}
	}
}
