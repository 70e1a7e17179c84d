package exr

import (
	"image"
	"maps"
	"slices"
	"testing"

	"github.com/ssao/ssao/internal/codec/exr/block"
	"github.com/ssao/ssao/internal/codec/raster"
)

func firstChunk(t testing.TB, f *File, p *part) []byte {
	c, err := f.locate(p, 0)
	check(t, err)
	stored, err := new(chunkReader).fetch(f, c.start, c.pixelsSize)
	check(t, err)
	return stored
}

// decodeFirst decodes stored in place of a part's first chunk. Channel i is wanted unless bit i of skip is set.
func decodeFirst(t *testing.T, d *block.Decoder, p *part, stored []byte, skip uint16) (map[image.Point]string, error) {
	layout, wanted := p.layout(p.grid.cell(0).bounds), make([]bool, len(p.channels))
	for i := range wanted {
		wanted[i] = skip>>i&1 == 0
	}
	lines, emitted := map[image.Point]string{}, 0
	err := d.Decode(p.method, stored, layout, wanted, func(channel, y int, values []byte) {
		lines[image.Pt(channel, y)] = string(values)
		emitted++
	})
	if err != nil {
		return nil, err
	}
	for line := range layout.Lines() {
		if wanted[line.Channel] {
			if emitted--; len(lines[image.Pt(line.Channel, line.Y)]) != line.Size {
				t.Fatalf("line %+v is missing or has the wrong size", line)
			}
		}
	}
	if emitted != 0 {
		t.Fatalf("%d lines too many", emitted)
	}
	return lines, nil
}

func TestDWAVersions(t *testing.T) {
	const numbersSize = 88
	f := open(t, sample(t, "dwaa.exr"))
	p, d := f.parts[0], new(block.Decoder)
	stored := firstChunk(t, f, p)
	want, err := decodeFirst(t, d, p, stored, 0)
	check(t, err)
	withoutRules := slices.Concat([]byte{1}, stored[1:numbersSize], stored[numbersSize+le.Uint16(stored[numbersSize:]):])
	if got, err := decodeFirst(t, d, p, withoutRules, 0); err != nil || !maps.Equal(got, want) {
		t.Errorf("version 1 differs; error %v", err)
	}
	stored[0] = 3
	_, err = decodeFirst(t, d, p, stored, 0)
	checkRefusal(t, p.undecodable(0, err), raster.ErrUnsupported, "version 3 of DWA compression; convert")
}

// FuzzChunk reaches the decompressors, which FuzzFile seldom does. A chunk must give every wanted line
// once, and the same whatever its decoder did before.
func FuzzChunk(f *testing.F) {
	var parts []*part
	for _, name := range sampleNames(f) {
		file := open(f, sample(f, name))
		if p := file.parts[0]; !p.deep {
			f.Add(uint8(len(parts)), firstChunk(f, file, p), uint16(0))
			parts = append(parts, p)
		}
	}
	var used block.Decoder
	f.Fuzz(func(t *testing.T, which uint8, stored []byte, skip uint16) {
		p := parts[int(which)%len(parts)]
		want, wantErr := decodeFirst(t, new(block.Decoder), p, stored, skip)
		if got, err := decodeFirst(t, &used, p, stored, skip); !maps.Equal(got, want) || (err == nil) != (wantErr == nil) {
			t.Errorf("a used decoder gives other lines, or error %v for %v", err, wantErr)
		}
	})
}
