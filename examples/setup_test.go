package examples

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/ssao/ssao/internal/codec/flat/flattest"
	"github.com/ssao/ssao/internal/codec/imagefile"
	"github.com/ssao/ssao/internal/codec/raster"
)

// odd is in every file's name. A script that lets a shell or a tool expand it looks for another file.
const odd = `it's a "take": $HOME {1} *`

// binDir is first on the PATH, and receives the command.
var binDir string

var buildCommand = sync.OnceValues(func() ([]byte, error) {
	return exec.Command("go", "build", "-buildvcs=false", "-o", binDir, "../cmd/ssao").CombinedOutput()
})

func TestMain(m *testing.M) {
	var err error
	if binDir, err = os.MkdirTemp("", "ssao-examples"); err == nil {
		defer func() { _ = os.RemoveAll(binDir) }()
		err = os.Setenv("PATH", binDir+string(os.PathListSeparator)+os.Getenv("PATH"))
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	m.Run()
}

// A folder is where a test runs programs.
type folder struct {
	*testing.T
	path string
}

// newFolder skips the test unless the programs are installed.
func newFolder(t *testing.T, programs ...string) folder {
	if testing.Short() || runtime.GOOS == "windows" {
		t.Skip("runs outside programs from a Unix shell")
	}
	for _, program := range append(programs, "bash") {
		if _, err := exec.LookPath(program); err != nil {
			t.Skip(err)
		}
	}
	if out, err := buildCommand(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	f := folder{t, filepath.Join(t.TempDir(), "my shot's files")}
	f.check(os.Mkdir(f.path, 0o700))
	return f
}

func (f folder) check(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

// script is the full path of a file near the tests.
func (f folder) script(name string) string {
	_, err := os.Stat(name) // which also tells go test that its cached result depends on the file
	f.check(err)
	path, err := filepath.Abs(name)
	f.check(err)
	return path
}

// try returns a program's standard output, and its messages with any error.
func (f folder) try(program string, args ...string) ([]byte, error) {
	var messages bytes.Buffer
	command := exec.CommandContext(f.Context(), program, args...)
	command.Dir, command.Stderr = f.path, &messages
	out, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n%.2000s\n%s", program, err, out, &messages)
	}
	return out, nil
}

func (f folder) run(program string, args ...string) []byte {
	f.Helper()
	out, err := f.try(program, args...)
	f.check(err)
	return out
}

func (f folder) bytes(name string) []byte {
	f.Helper()
	if !filepath.IsAbs(name) {
		name = filepath.Join(f.path, name)
	}
	data, err := os.ReadFile(name)
	f.check(err)
	return data
}

// planes reads the channels whose names end as given.
func (f folder) planes(name string, endings ...string) [][]float32 {
	f.Helper()
	file, err := imagefile.FromBytes(name, f.bytes(name))
	f.check(err)
	var channels []int
	for _, ending := range endings {
		channels = append(channels, slices.IndexFunc(file.Parts()[0].Channels, func(c raster.Channel) bool { return strings.HasSuffix(c.Name, ending) }))
	}
	planes, err := file.Read(f.Context(), 0, channels, 0)
	f.check(err)
	return planes
}

// The size of the frames: the sample passes less a row, so that one side is odd.
const width, height = 480, 269

// writeRender writes the sample passes with a colour. The scene grows with the frame, so no two masks are alike.
func (f folder) writeRender(name string, frame int) {
	img := flattest.Image(width, height, 4)
	img.Names = []string{"R", "G", "B", "A", "Z", "N.X", "N.Y", "N.Z"}
	depth := f.planes(f.script("../testdata/depth.exr"), "Z")
	for i := range depth[0] {
		depth[0][i] *= 1 + float32(frame)/2
	}
	for _, plane := range append(depth, f.planes(f.script("../testdata/normal.exr"), "R", "G", "B")...) {
		img.Planes = append(img.Planes, plane[:width*height])
	}
	var out bytes.Buffer
	f.check(imagefile.Encode(f.Context(), &out, img, imagefile.Options{Format: imagefile.EXR, BitDepth: 32, Compression: "none"}))
	f.check(os.WriteFile(filepath.Join(f.path, name), out.Bytes(), 0o600))
}

// writeShot writes frames from 1001, and returns their pattern.
func (f folder) writeShot(frames int) string {
	for frame := range frames {
		f.writeRender(fmt.Sprintf("%s.%d.exr", odd, 1001+frame), frame)
	}
	return odd + ".####.exr"
}

// checkProduct fails unless got is the colour times a mask that has both open and occluded pixels, with alpha kept.
func (f folder) checkProduct(got, rgba [][]float32, mask []float32) {
	f.Helper()
	if slices.Min(mask) > 0.8 || slices.Max(mask) < 0.99 {
		f.Errorf("the mask spans only %v to %v", slices.Min(mask), slices.Max(mask))
	}
	for _, plane := range rgba[:3] {
		for i := range plane {
			plane[i] *= mask[i]
		}
	}
	flattest.Equal(f, got, rgba, 0.003)
}
