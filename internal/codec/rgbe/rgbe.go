// Package rgbe reads Radiance pictures (.hdr), whose pixels are three mantissas and a shared exponent.
package rgbe

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"strconv"

	"github.com/ssao/ssao/internal/codec/flat"
	"github.com/ssao/ssao/internal/codec/raster"
)

const (
	maxHeader = 1 << 20 // Radiance's tools log every command line in it
	// Only rows of these lengths can be run-length coded.
	minCodedWidth, maxCodedWidth = 8, 0x7fff
	maxRun                       = 127
)

var (
	blankLine  = flat.Pattern(`\n\r?\n`)
	formatLine = flat.Pattern(`(?m)^FORMAT=[ \t]*(\S*)`)
	// The first axis is the one along which rows follow each other; Y points up.
	sizeLine = flat.Pattern(`^ *([-+])([XY]) +(\d{1,18}) +([-+])([XY]) +(\d{1,18}) *\r?\n`)
)

// Sniff reports whether a file that starts with head is a Radiance picture.
func Sniff(head []byte) bool { return bytes.HasPrefix(head, []byte("#?")) }

// Open checks the header. Its exposure and colour correction are not applied to the values.
func Open(r io.ReaderAt, size int64) (*flat.File, error) {
	head, err := flat.Head(r, size, maxHeader)
	if err != nil {
		return nil, err
	}
	blank := blankLine().FindIndex(head)
	if blank == nil {
		return nil, flat.Damaged("its Radiance header has no end")
	}
	if format := formatLine().FindSubmatch(head[:blank[0]]); format != nil && string(format[1]) != "32-bit_rle_rgbe" {
		return nil, flat.Unsupported("Radiance pixels of the format %.30q; save them as RGB", format[1])
	}
	line := sizeLine().FindSubmatch(head[blank[1]:])
	if line == nil || line[2][0] == line[5][0] {
		return nil, flat.Damaged("its Radiance header is not followed by a size")
	}
	height, _ := strconv.ParseInt(string(line[3]), 10, 64) // 18 digits always fit
	width, _ := strconv.ParseInt(string(line[6]), 10, 64)
	if err := raster.CheckSize(width, height); err != nil {
		return nil, err
	}
	start := int64(blank[1] + len(line[0]))
	if height*shortestRow(width) > size-start {
		return nil, flat.CutOff(width, height, size)
	}
	f := &flat.File{Width: int(width), Height: int(height), Channels: 3, Kind: raster.RGBE, Compression: "rle"}
	f.Orientation = flat.Orientation{
		Transposed: line[2][0] == 'X', FlipX: bytes.Contains(line[0], []byte("-X")), FlipY: bytes.Contains(line[0], []byte("+Y")),
	}
	f.Decode = func(ctx context.Context, planes [][]float32, _ int) error {
		return decode(bufio.NewReaderSize(flat.Section(ctx, r, start, size-start), 64<<10), planes, f.Width, f.Height)
	}
	return f, nil
}

func shortestRow(width int64) int64 {
	if width < minCodedWidth || width > maxCodedWidth {
		return 4 * width
	}
	return 4 + 4*2*((width+maxRun-1)/maxRun)
}

// decode takes a mantissa at the foot of its step, as most readers do, so that 0, ½ and 1 come back exactly.
func decode(in *bufio.Reader, planes [][]float32, width, height int) error {
	var scales [256]float32
	for e := 1; e < len(scales); e++ {
		scales[e] = float32(math.Ldexp(1, e-128-8))
	}
	row := make([]byte, 4*width)
	for y := range height {
		if err := readRow(in, row); errors.Is(err, raster.ErrUnsupported) {
			return err
		} else if err != nil {
			return flat.StreamError(err)
		}
		for c, plane := range planes {
			if plane == nil {
				continue
			}
			out := plane[y*width:][:width]
			for x := range out {
				out[x] = float32(row[4*x+c]) * scales[row[4*x+3]]
			}
		}
	}
	return nil
}

// readRow fills row with interleaved R, G, B and exponent bytes.
func readRow(in *bufio.Reader, row []byte) error {
	width := len(row) / 4
	if _, err := io.ReadFull(in, row[:4]); err != nil {
		return err
	}
	if width < minCodedWidth || width > maxCodedWidth || row[0] != 2 || row[1] != 2 || row[2] >= 0x80 {
		return readPlainRow(in, row)
	}
	if int(row[2])<<8|int(row[3]) != width {
		return errors.New("a row has the wrong length")
	}
	for c := range 4 {
		if err := readRuns(in, row[c:], width); err != nil {
			return err
		}
	}
	return nil
}

// readPlainRow reads what follows the row's first pixel.
func readPlainRow(in *bufio.Reader, row []byte) error {
	n, err := io.ReadFull(in, row[4:])
	for i := 0; i < n+4; i += 4 {
		if row[i] == 1 && row[i+1] == 1 && row[i+2] == 1 {
			return flat.Unsupported("Radiance's original run-length coding; rewrite the file with `ra_rgbe -r`")
		}
	}
	return err
}

// readRuns expands one component of a row into every fourth byte of dst.
func readRuns(in *bufio.Reader, dst []byte, width int) error {
	var buffer [maxRun + 1]byte
	for x := 0; x < width; {
		code, err := in.ReadByte()
		if err != nil {
			return err
		}
		n, stored := int(code), int(code)
		if n > len(buffer) {
			n, stored = n-len(buffer), 1
		}
		if n == 0 || n > width-x {
			return errors.New("a run does not fit its row")
		}
		if _, err := io.ReadFull(in, buffer[:stored]); err != nil {
			return err
		}
		for i := range n {
			dst[4*(x+i)] = buffer[min(i, stored-1)]
		}
		x += n
	}
	return nil
}
