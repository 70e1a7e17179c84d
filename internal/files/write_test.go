package files

import (
	"context"
	"errors"
	"io"
	"os"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func writing(content string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	}
}

// contents describes the working folder as "name=content name=content".
func contents(t *testing.T) string {
	t.Helper()
	entries, err := os.ReadDir(".")
	must(t, err)
	var files []string
	for _, entry := range entries {
		data, _ := os.ReadFile(entry.Name())
		files = append(files, entry.Name()+"="+string(data))
	}
	return strings.Join(files, " ")
}

func wantContents(t *testing.T, want string) {
	t.Helper()
	if got := contents(t); got != want {
		t.Errorf("the folder holds %q, want %q", got, want)
	}
}

func TestFullDiskKeepsEveryEarlierFile(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, Write(t.Context(), "a", writing("old")))
	batch := NewBatch(t.Context())
	must(t, batch.Add("a", writing("new")))
	err := batch.Add("b", func(w io.Writer) error {
		must(t, writing("part")(w))
		return &os.PathError{Op: "write", Path: ".temporary", Err: syscall.ENOSPC}
	})
	batch.Discard()
	if !errors.Is(err, syscall.ENOSPC) || !strings.HasPrefix(err.Error(), "cannot write b: no space") {
		t.Errorf("got %v", err)
	}
	wantContents(t, "a=old")
}

func TestCancellingCleansUpDuringAStuckWrite(t *testing.T) {
	t.Chdir(t.TempDir())
	ctx, cancel := context.WithCancel(t.Context())
	err := Write(ctx, "a", func(io.Writer) error {
		cancel()
		for deadline := time.Now().Add(5 * time.Second); runtime.GOOS != "windows" && contents(t) != ""; {
			if time.Now().After(deadline) {
				return errors.New("the temporary file stayed")
			}
			time.Sleep(time.Millisecond)
		}
		return nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	wantContents(t, "")
}

func TestLinksModesAndDevices(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix links, modes and devices")
	}
	t.Chdir(t.TempDir())
	must(t, os.Symlink("target", "link"))
	must(t, Write(t.Context(), "link", writing("first")))
	must(t, os.Chmod("target", 0o640))
	must(t, Write(t.Context(), "link", writing("second")))
	wantContents(t, "link=second target=second")
	if info, err := os.Stat("target"); err != nil || info.Mode().Perm() != 0o640 {
		t.Errorf("the mode changed: %v, %v", info, err)
	}
	batch := NewBatch(t.Context())
	defer batch.Discard()
	must(t, batch.Add(os.DevNull, writing("gone")))
	if len(batch.staged) != 0 {
		t.Error("the device would be replaced")
	}
}

func TestResolveSettlesDotsAfterLinks(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.MkdirAll("a/b", 0o777))
	if runtime.GOOS == "windows" || os.Symlink("a/b", "link") != nil {
		t.Skip("needs Unix links")
	}
	if got, want := Resolve("link/../x"), Resolve("./a//x"); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestCheck(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("locked", nil, 0o444))
	must(t, Check("new"))
	for path, want := range map[string]string{".": "is a folder", "locked": "read-only", "absent/a": "does not exist"} {
		if err := Check(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
}
