package main

import (
	"bytes"
	standard "compress/zlib"
	"encoding/binary"
	"io"
	"math"
	"testing"

	"github.com/klauspost/compress/zlib"
	"github.com/x448/float16"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/codec/exr/deflate"
	"github.com/ssao/ssao/internal/truth/raytrace"
)

// zipBlocks packs half normals and float depth as OpenEXR does, at its usual level and with a deflater
// that is neither contender's. It returns the streams, and what they inflate to.
func zipBlocks(g *gbuffer.GBuffer, lines int) (streams, plain [][]byte) {
	const level = 4
	normals := raytrace.WorldNormals(g)
	for top := 0; top < g.Depth.H; top += lines {
		var rows []byte
		for y := top; y < min(top+lines, g.Depth.H); y++ {
			for _, plane := range normals {
				for _, v := range plane.Row(y) {
					rows = binary.LittleEndian.AppendUint16(rows, float16.Fromfloat32(v).Bits())
				}
			}
			for _, z := range g.Depth.Row(y) {
				rows = binary.LittleEndian.AppendUint32(rows, math.Float32bits(z))
			}
		}
		block := make([]byte, len(rows))
		for i, b := range rows {
			block[i/2+i%2*len(rows)/2] = b
		}
		for i := len(block) - 1; i > 0; i-- {
			block[i] += 128 - block[i-1]
		}
		var stream bytes.Buffer
		w := must(standard.NewWriterLevel(&stream, level))
		must(w.Write(block))
		must(0, w.Close())
		streams, plain = append(streams, stream.Bytes()), append(plain, block)
	}
	return streams, plain
}

// BenchmarkInflate holds our inflater against klauspost/compress on one thread. Both reuse their state,
// write into a buffer of the known size, and verify the checksum.
func BenchmarkInflate(b *testing.B) {
	g, _ := benchFrame()
	for compression, lines := range map[string]int{"zip": 16, "zips": 1} {
		streams, plain := zipBlocks(g, lines)
		var ours deflate.Inflater
		theirs, source := must(zlib.NewReader(bytes.NewReader(streams[0]))), new(bytes.Reader)
		for name, inflate := range map[string]func(into, stream []byte) error{
			"ours": ours.Inflate,
			"klauspost": func(into, stream []byte) error {
				source.Reset(stream)
				must(0, theirs.(zlib.Resetter).Reset(source, nil))
				must(io.ReadFull(theirs, into))
				_, err := io.Copy(io.Discard, theirs)
				return err
			},
		} {
			b.Run("compression="+compression+"/inflater="+name, func(b *testing.B) {
				into := make([]byte, len(plain[0]))
				b.SetBytes(int64(len(bytes.Join(plain, nil))))
				for b.Loop() {
					for i, stream := range streams {
						must(0, inflate(into[:len(plain[i])], stream))
					}
				}
				if !bytes.HasPrefix(into, plain[len(plain)-1]) {
					b.Error("the last block is wrong")
				}
			})
		}
	}
}
