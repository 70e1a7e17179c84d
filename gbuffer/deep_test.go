package gbuffer_test

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/truth/raytrace"
)

func appendAll[T int32 | uint64 | float32](b []byte, values ...T) []byte {
	b, _ = binary.Append(b, binary.LittleEndian, values)
	return b
}

// saveDeep writes uncompressed deep scanlines. Names are in alphabetical order and start with A; each
// layer has a plane for each, and a sample wherever its alpha is above 0.
func saveDeep(t *testing.T, names string, layers ...[][]float32) string {
	var channels []byte
	for name := range strings.FieldsSeq(names) {
		channels = appendAll[int32](append(channels, name+"\x00"...), 2, 0, 1, 1)
	}
	file := appendAll[int32](nil, 20000630, 0x802)
	attribute := func(name, kind string, value []byte) {
		file = append(appendAll(append(file, name+"\x00"+kind+"\x00"...), int32(len(value))), value...)
	}
	attribute("channels", "chlist", append(channels, 0))
	attribute("chunkCount", "int", appendAll[int32](nil, height))
	attribute("compression", "compression", []byte{0})
	attribute("dataWindow", "box2i", appendAll[int32](nil, 0, 0, width-1, height-1))
	attribute("displayWindow", "box2i", appendAll[int32](nil, 0, 0, width-1, height-1))
	attribute("lineOrder", "lineOrder", []byte{0})
	attribute("type", "string", []byte("deepscanline"))
	file = append(file, 0)
	var chunks []byte
	start := len(file) + 8*height
	for y := range height {
		var counts []int32
		values := make([][]float32, len(layers[0]))
		for i := y * width; i < (y+1)*width; i++ {
			for _, planes := range layers {
				for c := 0; c < len(planes) && planes[0][i] > 0; c++ {
					values[c] = append(values[c], planes[c][i])
				}
			}
			counts = append(counts, int32(len(values[0])))
		}
		file = appendAll(file, uint64(start+len(chunks)))
		size := uint64(4 * len(values) * len(values[0]))
		chunks = appendAll(appendAll(chunks, int32(y)), 4*width, size, size)
		chunks = appendAll(appendAll(chunks, counts...), slices.Concat(values...)...)
	}
	return saveBytes(t, "deep.exr", append(file, chunks...))
}

func TestDeepImageBecomesLayers(t *testing.T) {
	front := render(t, plateAndWall(), width, height)
	bare := &raytrace.Scene{View: plateAndWall().View}
	wall := render(t, bare.Wall(raytrace.Vec{0, 3, 0}, raytrace.Vec{0, -1, 0}), width, height)
	half := mapped(front.plainDepth(), func(z float32) float32 { return map[bool]float32{true: 0.5}[z < 6.5] })
	opaque := mapped(half, func(float32) float32 { return 1 })
	for name, source := range map[string]gbuffer.Source{
		"with normals": {FOV: 55, Depth: saveDeep(t, "A B G N.X N.Y N.Z R Z",
			slices.Concat(opaque, opaque, opaque, wall.worldNormals(), opaque, wall.plainDepth()),
			slices.Concat(half, half, half, front.worldNormals(), mapped(half, func(float32) float32 { return 0 }), front.plainDepth()))},
		"without": {FOV: 55, Depth: saveDeep(t, "A Z", slices.Concat(opaque, wall.plainDepth()), slices.Concat(half, front.plainDepth()))},
	} {
		t.Run(name, func(t *testing.T) {
			source.WantColor = name == "with normals"
			g, report := loadQuietly(t, source)
			front.check(t, g, 1e-6, 0.5)
			if report.Depth.Layers != 2 || len(g.Behind) != 1 {
				t.Fatalf("%d layers", report.Depth.Layers)
			}
			behind := shot{&gbuffer.GBuffer{Layer: g.Behind[0]}}
			for i, plate := range half[0] {
				if want := wall.Depth.Pix[i] * 2 * plate; behind.Depth.Pix[i] != want || g.Opacity.Pix[i] != 1-plate {
					t.Fatalf("pixel %d has opacity %g and then depth %g, want %g and %g", i, g.Opacity.Pix[i], behind.Depth.Pix[i], 1-plate, want)
				}
				if plate > 0 && degreesBetween(behind.normal(i), wall.normal(i)) > 0.5 {
					t.Fatalf("the hidden wall's normal is %v at pixel %d, want %v", behind.normal(i), i, wall.normal(i))
				}
				if source.WantColor && math.Abs(float64(g.Color[0].Pix[i]-(1-plate))) > 1e-6 {
					t.Fatalf("pixel %d has red %g, want %g", i, g.Color[0].Pix[i], 1-plate)
				}
			}
		})
	}
}

func TestDeepImageNeedsDepth(t *testing.T) {
	ones := slices.Repeat([]float32{1}, width*height)
	_, _, err := gbuffer.Load(t.Context(), gbuffer.Source{Depth: saveDeep(t, "A B G R", [][]float32{ones, ones, ones, ones})})
	if err == nil || !strings.Contains(err.Error(), "no Z channel") {
		t.Errorf("got %v", err)
	}
}

func TestEmptyDeepImageIsBackground(t *testing.T) {
	zeros := make([]float32, width*height)
	g, _ := loadQuietly(t, gbuffer.Source{Depth: saveDeep(t, "A B G R Z ZBack", slices.Repeat([][]float32{zeros}, 6)), WantColor: true})
	if !slices.Equal(g.Depth.Pix, zeros) || !slices.Equal(g.Color[0].Pix, zeros) || len(g.Behind) > 0 {
		t.Error("something is there")
	}
}
