package png

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"io"
	"math"
	"slices"

	"github.com/ssao/ssao/internal/codec/icc"
	"github.com/ssao/ssao/internal/codec/raster"
)

const (
	scale     = 100000 // of the numbers in gAMA and cHRM
	srgbGamma = 2.2    // what gAMA says of sRGB
)

// cicpGammas holds the transfer characteristics of ITU-T H.273 that are near a power. Video is displayed with 2.4.
var cicpGammas = map[byte]float64{1: 2.4, 4: 2.2, 5: 2.8, 6: 2.4, 8: 1, 14: 2.4, 15: 2.4}

// readColor reads the chunks after the header. It passes over damage, which decoding reports if it matters.
func readColor(r io.Reader) (c raster.Color) {
	chunks := colorChunks(bufio.NewReader(r))
	// Each of these overrides the ones before it.
	if chunks["sRGB"] == nil {
		if v := numbers(chunks["gAMA"]); len(v) == 1 && v[0] > 0.1 && v[0] < 10 && math.Abs(1/v[0]-srgbGamma) > 0.03 {
			c.Gamma = 1 / v[0]
		}
		if v := numbers(chunks["cHRM"]); len(v) == 8 {
			c.Chromaticities = slices.Concat(v[2:], v[:2])
		}
	}
	if c.ICC = inflateProfile(chunks["iCCP"]); c.ICC != nil {
		c.Gamma = icc.Profile(c.ICC).Gamma()
	}
	if cicp := chunks["cICP"]; len(cicp) == 4 {
		c.CICP, c.Gamma = cicp, cicpGammas[cicp[1]]
	}
	return c
}

func colorChunks(r *bufio.Reader) map[string][]byte {
	const checksumBytes = 4
	chunks := map[string][]byte{}
	for {
		var head [8]byte
		if _, err := io.ReadFull(r, head[:]); err != nil || string(head[4:]) == "IDAT" {
			return chunks
		}
		name, length := string(head[4:]), int(binary.BigEndian.Uint32(head[:]))
		if slices.Contains([]string{"sRGB", "gAMA", "cHRM", "iCCP", "cICP"}, name) && length <= icc.MaxBytes {
			chunks[name], _ = io.ReadAll(io.LimitReader(r, int64(length)))
			length = 0
		}
		_, _ = r.Discard(length + checksumBytes) // the next read fails too
	}
}

func numbers(b []byte) (v []float64) {
	for ; len(b) >= 4; b = b[4:] {
		v = append(v, float64(binary.BigEndian.Uint32(b))/scale)
	}
	return v
}

func inflateProfile(chunk []byte) []byte {
	_, deflated, _ := bytes.Cut(chunk, []byte{0, 0}) // the name's end, and the compression method
	r, err := zlib.NewReader(bytes.NewReader(deflated))
	if err != nil {
		return nil
	}
	profile, err := io.ReadAll(io.LimitReader(r, icc.MaxBytes))
	if err != nil || len(profile) == 0 || len(profile) == icc.MaxBytes {
		return nil
	}
	return profile
}

// appendColor always writes gAMA, for readers that know none of the later chunks.
func appendColor(out []byte, c raster.Color) []byte {
	appendNumbers := func(name string, values ...float64) {
		var b []byte
		for _, v := range values {
			b = binary.BigEndian.AppendUint32(b, uint32(math.Round(v*scale)))
		}
		out = appendChunk(out, name, b)
	}
	appendNumbers("gAMA", 1/cmp.Or(c.Gamma, srgbGamma))
	if c.Chromaticities != nil {
		appendNumbers("cHRM", slices.Concat(c.Chromaticities[6:], c.Chromaticities[:6])...)
	}
	if c.CICP != nil {
		out = appendChunk(out, "cICP", c.CICP)
	}
	if c.ICC != nil {
		chunk := bytes.NewBufferString("ICC profile\x00\x00")
		deflater := zlib.NewWriter(chunk)
		_, _ = deflater.Write(c.ICC) // a buffer takes everything
		_ = deflater.Close()
		return appendChunk(out, "iCCP", chunk.Bytes())
	}
	if c.Gamma == 0 && c.Chromaticities == nil && c.CICP == nil {
		const perceptualIntent = 0
		out = appendChunk(out, "sRGB", []byte{perceptualIntent})
	}
	return out
}
