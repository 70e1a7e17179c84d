package exr

import (
	"bytes"
	"image"
	"io"
	"maps"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/ssao/ssao/internal/codec/raster"
)

const maskName = "ssao.Y"

func merged(t *testing.T, f *File, part int, name string, extra ...raster.Attribute) (data []byte, plane []float32) {
	t.Helper()
	plane = halfRounded(testImage(f.Parts()[part].Data, name).Planes[0])
	var out bytes.Buffer
	check(t, Merge(t.Context(), &out, f, part, name, plane, 3, extra...))
	return out.Bytes(), plane
}

// storedLines decodes every level of a flat part, without the conversion to floats that would hide
// the low bits of integers.
func storedLines(t *testing.T, f *File, p *part, except string) map[storedLine]string {
	t.Helper()
	lines, wanted := map[storedLine]string{}, make([]bool, len(p.channels))
	for i, c := range p.channels {
		wanted[i] = c.Name != except
	}
	var r chunkReader
	for index := range p.chunks {
		c := p.grid.cell(index)
		check(t, r.decode(f, p, index, wanted, func(channel, y int, values []byte) {
			lines[storedLine{p.channels[channel].Name, c.level.id, image.Pt(c.bounds.Min.X, y)}] = string(values)
		}))
	}
	return lines
}

type storedLine struct {
	channel      string
	level, start image.Point
}

// checkKept compares a merged part's values and attributes with its source's.
func checkKept(t *testing.T, before, after *File, part int, added string) {
	t.Helper()
	old, changed := before.parts[part], after.parts[part]
	if !maps.Equal(storedLines(t, before, old, added), storedLines(t, after, changed, added)) {
		t.Errorf("part %d: values changed", part)
	}
	for i, a := range old.header {
		if !slices.Contains([]string{"channels", "compression", "chunkCount"}, a.name) && !reflect.DeepEqual(a, changed.header[i]) {
			t.Errorf("part %d: attribute %s changed", part, a.name)
		}
	}
	if changed.method.Lossy() || !old.method.Lossy() && changed.method != old.method {
		t.Errorf("part %d: %v became %v", part, old.method, changed.method)
	}
}

func eachFlatSample(t *testing.T, do func(t *testing.T, f *File, part int)) {
	for _, name := range sampleNames(t) {
		f := open(t, sample(t, name))
		for part, p := range f.Parts() {
			if !p.Deep && name != ambiguousSample {
				t.Run(name, func(t *testing.T) { do(t, f, part) })
			}
		}
	}
}

func TestMergeKeepsEverything(t *testing.T) {
	eachFlatSample(t, func(t *testing.T, f *File, part int) {
		for _, name := range []string{maskName, "Z"} {
			data, plane := merged(t, f, part, name)
			after := open(t, data)
			checkKept(t, f, after, part, name)
			if !sameBits(readPart(t, after, part)[name], plane) {
				t.Errorf("%s is not the plane given", name)
			}
			for i, p := range f.parts {
				sameValues := maps.EqualFunc(readPart(t, f, i), readPart(t, after, i), sameBits)
				if i != part && (!sameValues || !reflect.DeepEqual(p.header, after.parts[i].header)) {
					t.Errorf("part %d changed", i)
				}
			}
		}
	})
}

func TestMergeAgainChangesNothing(t *testing.T) {
	note := raster.Attribute{Name: "owner", Type: "string", Text: []string{"somebody"}}
	once, _ := merged(t, open(t, sample(t, "parts.exr")), 0, maskName, note)
	f := open(t, once)
	if twice, _ := merged(t, f, 0, maskName, note); !bytes.Equal(once, twice) {
		t.Error("the second merge differs")
	}
	if got, _ := f.Parts()[0].Attribute(note.Name); !reflect.DeepEqual(got, note) {
		t.Errorf("got %+v, want %+v", got, note)
	}
}

func TestMergeAveragesForReducedLevels(t *testing.T) {
	f := open(t, sample(t, "mip.exr"))
	ramp := make([]float32, 26*38)
	for i := range ramp {
		ramp[i] = float32(i%26 + i/26*4)
	}
	var out bytes.Buffer
	check(t, Merge(t.Context(), &out, f, 0, maskName, ramp, 1))
	f = open(t, out.Bytes())
	lines, corner := storedLines(t, f, f.parts[0], ""), f.parts[0].data.Min
	for level, want := range map[int]float64{1: .5 + .5*4, 5: 12.5 + 18.5*4} {
		got := make([]float32, 26)
		f.parts[0].channels[0].Type.Floats(got, []byte(lines[storedLine{maskName, image.Pt(level, level), corner}]))
		if math.Abs(float64(got[0])-want) > 1e-3 {
			t.Errorf("level %d starts with %v, want %v", level, got[0], want)
		}
	}
}

func TestMergeRefusals(t *testing.T) {
	plane := make([]float32, 26*38)
	try := func(data []byte, plane []float32) error {
		return Merge(t.Context(), io.Discard, open(t, data), 0, maskName, plane, 1)
	}
	checkRefusal(t, try(sample(t, "deep.exr"), plane), raster.ErrUnsupported, "deep pixels")
	checkRefusal(t, try(sample(t, "zip.exr"), plane[1:]), nil, "987 values")
	cut := sample(t, "parts.exr")
	checkRefusal(t, try(cut[:len(cut)-1], plane), raster.ErrDamaged, "part 2")
}
