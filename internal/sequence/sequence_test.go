package sequence

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func inFolderWith(t *testing.T, names ...string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for _, name := range names {
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, nil, 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func TestPatternNames(t *testing.T) {
	inFolderWith(t, "take##.exr", "job#/x")
	for _, c := range []struct{ pattern, frame7, sibling string }{
		{"shot.####.exr", "shot.0007.exr", "shot.ao.0007.png"},
		{"shot_%03d.exr", "shot_007.exr", "shot.ao.007.png"},
		{"shot%d.exr", "shot7.exr", "shot.ao.7.png"},
		{"dir/##.exr", "dir/07.exr", "dir/ao.07.png"},
		{"##", "07", "ao.07.png"},
		{"shot.##.depth.exr", "shot.07.depth.exr", "shot.07.depth.ao.png"},
		{"##/z.##.exr", "07/z.07.exr", "07/z.ao.07.png"},
		{"v1.0/##/z", "v1.0/07/z", "v1.0/07/z.ao.png"},
		{"take#2.###.exr", "take#2.007.exr", "take#2.ao.007.png"},
		{"job#/z.#.exr", "job#/z.7.exr", "job#/z.ao.7.png"},
		{"job#/z.exr", "job#/z.exr", "job#/z.ao.png"},
		{"take##.exr", "take##.exr", "take##.ao.png"},
		{"s.$F4.exr", "s.0007.exr", "s.ao.0007.png"},
		{"s_${F3}_z.exr", "s_007_z.exr", "s_007_z.ao.png"},
		{"s.$F.exr", "s.7.exr", "s.ao.7.png"},
		{"$FOLDER/s.exr", "$FOLDER/s.exr", "$FOLDER/s.ao.png"},
		{"s.@@@@.exr", "s.0007.exr", "s.ao.0007.png"},
		{"s.@.exr", "s.7.exr", "s.ao.7.png"},
		{"s.##@2x.exr", "s.07@2x.exr", "s.07@2x.ao.png"},
		{"s.%4d.exr", "s.0007.exr", "s.ao.0007.png"},
		{"100%.exr", "100%.exr", "100%.ao.png"},
		{"my%20depth.exr", "my%20depth.exr", "my%20depth.ao.png"},
	} {
		p := Parse(c.pattern)
		got := [3]string{p.String(), p.Path(7), p.Sibling("ao", ".png").Path(7)}
		if want := [3]string{c.pattern, c.frame7, c.sibling}; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestOnDisk(t *testing.T) {
	inFolderWith(t, "s.0010.exr", "s.0002.exr", "s.12345.exr", "s.-003.exr", "s.-0005.exr", "s.7.exr", "s.+008.exr",
		"s.ao.0004.exr", "s.0006.exr.bak", "01/z.exr", "02/n.exr", "03/z.exr", "t0416bit.png")
	for pattern, want := range map[string][]int{
		"s.####.exr":   {-5, -3, 2, 10, 12345},
		"s.%d.exr":     {7, 12345},
		"##/z.exr":     {1, 3},
		"t##16bit.png": {4},
		"none.#.exr":   nil,
	} {
		if got, err := Parse(pattern).OnDisk(); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %v, %v; want %v", pattern, got, err, want)
		}
	}
	if got := Parse("s.####.exr").Find(-5); got != "s.-0005.exr" {
		t.Errorf("frame -5 is %s", got)
	}
}

func TestALoneMarkFindsPaddedFiles(t *testing.T) {
	inFolderWith(t, "a.0999.exr", "a.1000.exr", "b.9.exr", "b.10.exr", "b.011.exr", "03/c.exr")
	for pattern, want := range map[string]string{"a.#.exr": "a.0005.exr", "b.#.exr": "b.5.exr", "#/c.exr": "05/c.exr", "a.%d.exr": "a.5.exr"} {
		if got := ParseInput(pattern).Path(5); got != want {
			t.Errorf("%s: frame 5 is %s, want %s", pattern, got, want)
		}
	}
}

func TestGaps(t *testing.T) {
	for list, want := range map[string]string{
		"1": "", "1-9": "", "1-9x2": "", "1,3": "2", "1-2,5,7": "3-4,6", "1,999999999999": "2-999999999998",
		"0,1-21x2": "2,4,6,8,10,12,14,16 and 2 more gaps",
	} {
		frames, err := ParseFrames(list)
		if got := Gaps(frames); err != nil || got != want {
			t.Errorf("%s: got %q, %v; want %q", list, got, err, want)
		}
	}
}

func TestParseFrames(t *testing.T) {
	for list, want := range map[string][]int{
		"7": {7}, "0009-0011": {9, 10, 11}, "1-6x2": {1, 3, 5}, "6-1x2": {2, 4, 6},
		"-3--2,-1-1": {-3, -2, -1, 0, 1}, "5, 1,5": {1, 5},
	} {
		if got, err := ParseFrames(list); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %v, %v; want %v", list, got, err, want)
		}
	}
	for list, want := range map[string]string{
		"": "not a frame", "1-": "not a frame", "1,,2": "not a frame", "1.5": "not a frame", "1x2": "not a frame",
		"1-5x0": "step of 0", "0-1000000": "more than", "-999999999999999999-999999999999999999": "more than",
	} {
		if _, err := ParseFrames(list); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", list, err, want)
		}
	}
}

func TestFormatFramesReadsBack(t *testing.T) {
	if got, want := FormatFrames([]int{-3, -2, 1, 3, 5, 9, 20, 21, 22}), "-3--2,1-5x2,9,20-22"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	rapid.Check(t, func(t *rapid.T) {
		frames := rapid.SliceOfNDistinct(rapid.IntRange(-20, 20), 1, 30, rapid.ID).Draw(t, "frames")
		slices.Sort(frames)
		if got, err := ParseFrames(FormatFrames(frames)); err != nil || !slices.Equal(got, frames) {
			t.Fatalf("%s reads as %v, %v", FormatFrames(frames), got, err)
		}
	})
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"a.####.exr", "${F4}/%4d.@@", "$F", "1-99x2,-5", "-10--1"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, typed string) {
		if p := Parse(typed); p.Numbered() == (p.Path(7) == p.Path(8)) || !p.Numbered() && p.Path(7) != typed {
			t.Errorf("frames 7 and 8 of %q are %q and %q", typed, p.Path(7), p.Path(8))
		}
		if frames, err := ParseFrames(typed); err == nil {
			if again, err := ParseFrames(FormatFrames(frames)); err != nil || !slices.Equal(again, frames) {
				t.Errorf("%q comes back as %q (%v)", typed, FormatFrames(frames), err)
			}
		}
	})
}
