package memory

import (
	"errors"
	"strings"
	"testing"
	"testing/fstest"
)

func TestParseSize(t *testing.T) {
	for typed, want := range map[string]Size{
		"512M": 512 << 20, "4G": 4 << 30, "200MB": 200 << 20, "1.5g": 3 << 29, "4 GiB": 4 << 30, "64k": 64 << 10, "2T": 2 << 40,
		"65536": 65536, "100B": 100, "": 0, "0": 0, "-1G": 0, "G": 0, "1,5G": 0, "4GG": 0, "NaN": 0, "inf": 0, "1e9T": 0, "4X": 0,
	} {
		if got, err := ParseSize(typed); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q is %d (%v), want %d", typed, got, err, want)
		}
	}
}

func FuzzParseSize(f *testing.F) {
	f.Add("1.5GiB")
	f.Fuzz(func(t *testing.T, typed string) {
		size, err := ParseSize(typed)
		if err != nil || size > 1<<60 {
			return
		}
		if again, err := ParseSize(size.String()); err != nil || size < 1 || max(again-size, size-again) > size/15 {
			t.Errorf("%q is %d, which prints as %v, which is %d (%v)", typed, size, size, again, err)
		}
	})
}

func TestCgroupLimit(t *testing.T) {
	const self, v1, v2 = "proc/self/cgroup", "sys/fs/cgroup/memory/", "sys/fs/cgroup/"
	for name, c := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"none":             {nil, unlimited},
		"no limit":         {map[string]string{self: "0::/job\n", v2 + "job/memory.max": "max\n"}, unlimited},
		"a parent's limit": {map[string]string{self: "0::/job/step\n", v2 + "job/memory.max": "500\n", v2 + "job/step/memory.max": "900\n"}, 500},
		"a container":      {map[string]string{self: "5:cpu:/a\n4:hugetlb,memory:/docker/1\n", v1 + "memory.limit_in_bytes": "700\n"}, 700},
		"another's group":  {map[string]string{self: "5:cpu:/a\n0::/b\n", v2 + "a/memory.max": "1\n"}, unlimited},
	} {
		root := fstest.MapFS{}
		for path, content := range c.files {
			root[path] = &fstest.MapFile{Data: []byte(content)}
		}
		if got := cgroupLimit(root); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}

func TestLimits(t *testing.T) {
	if err := Check(1<<20, 0); err != nil {
		t.Error(err)
	}
	err := Check(3<<29, 1<<30)
	if refusal, ok := errors.AsType[*LimitError](err); !ok || refusal.Need != 3<<29 || !strings.Contains(err.Error(), "1.5G of memory, but --max-memory is 1G") {
		t.Errorf("got %v", err)
	}
	for length, fits := range map[int]bool{100: true, 101: false} {
		if data, err := ReadAll(strings.NewReader(strings.Repeat("x", length)), 300); (err == nil) != fits || fits && len(data) != length {
			t.Errorf("of %d bytes, read %d: %v", length, len(data), err)
		}
	}
}
