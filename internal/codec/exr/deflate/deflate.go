package deflate

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/ssao/ssao/internal/codec/bytekernel"
	"github.com/ssao/ssao/internal/codec/exr/huffman"
)

const (
	largestBlock = 1<<16 - 1 // what a stored block can hold
	smallestPair = 2048      // below this, a second table costs more than it saves
	writtenCode  = 14        // four codes fit in a word, after the odd bits of the last
	shortestRun  = 16        // a repeated byte has a short code, so a shorter run gains little
)

// Deflater holds scratch space for one goroutine. Its zero value is ready.
//
// It looks for no matches but runs of one byte. Differences of a filtered or noisy image have few
// others, so this is about as small as zlib's default for them, at a small part of the cost.
type Deflater struct {
	builder huffman.Builder
	runs    []run
	counts  [symbolCount]uint32
	lengths [symbolCount + 2]uint8 // and two distances, which is the least that every decoder takes
	codes   [symbolCount]codeword
}

// run is bytes that repeat the one before them.
type run struct{ start, length int }

// Append compresses src onto the end of dst. A block ends at the middle of src, where OpenEXR passes
// from low bytes to high ones.
func (d *Deflater) Append(dst, src []byte) []byte {
	const fastestHeader, overhead = "\x78\x01", 1024
	blocks := 1
	if len(src) >= smallestPair {
		blocks = 2 * (len(src)/(2*largestBlock) + 1)
	}
	dst = slices.Grow(append(dst, fastestHeader...), len(src)+blocks*8+overhead)
	w := bitWriter{out: dst[:cap(dst)], at: len(dst)}
	for i := range blocks {
		w.put(uint64((i+1)/blocks), 1)
		d.putBlock(&w, src[i*len(src)/blocks:(i+1)*len(src)/blocks])
	}
	w.align()
	return binary.BigEndian.AppendUint32(w.out[:w.at], bytekernel.Adler32(src))
}

func (d *Deflater) putBlock(w *bitWriter, block []byte) {
	d.findRuns(block)
	dataBits := d.chooseCodes(block)
	before := *w
	w.put(dynamicBlock, 2)
	d.putLengths(w)
	if w.at-before.at+dataBits/8 >= len(block) {
		*w = before
		w.putStored(block)
		return
	}
	at := 0
	for _, r := range d.runs {
		w.putLiterals(block[at:r.start], (*[256]codeword)(d.codes[:]))
		symbol := int(lengthSymbols[r.length])
		s := lengthSpan(symbol)
		w.putCode(d.codes[symbol])
		w.put(uint64(r.length-s.least), uint(s.extraBits)+1) // the last bit, 0, is the code of distance 1
		at = r.start + r.length
	}
	w.putLiterals(block[at:], (*[256]codeword)(d.codes[:]))
	w.putCode(d.codes[endOfBlock])
}

var lengthSymbols = func() (symbols [longestMatch + 1]uint16) {
	for symbol := firstLength; symbol < symbolCount; symbol++ {
		for length := lengthSpan(symbol).least; length <= longestMatch; length++ {
			symbols[length] = uint16(symbol)
		}
	}
	return symbols
}()

// findRuns looks at every other word, and widens what it finds in both directions.
func (d *Deflater) findRuns(b []byte) {
	d.runs = d.runs[:0]
	for at, covered := 0, 0; ; {
		if at = nextUniform(b, at); at < 0 {
			return
		}
		start, end := at, at+8
		for start > covered && b[start-1] == b[at] {
			start--
		}
		end += repeated(b[end:], le.Uint64(b[at:]))
		if at = end; end-start < shortestRun {
			continue
		}
		for start++; end-start >= shortestMatch; start += longestMatch {
			d.runs = append(d.runs, run{start, min(end-start, longestMatch)})
		}
		covered = end
	}
}

// nextUniform finds a word of eight equal bytes, or returns −1.
func nextUniform(b []byte, from int) int {
	for at := from; at < len(b)-7; at += shortestRun {
		if word := le.Uint64(b[at : at+8 : at+8]); word == bits.RotateLeft64(word, 8) {
			return at
		}
	}
	return -1
}

// repeated counts the bytes at the start of b that equal those of word, which are all alike.
func repeated(b []byte, word uint64) int {
	rest := b
	for ; len(rest) >= 8; rest = rest[8:] {
		if differs := le.Uint64(rest) ^ word; differs != 0 {
			return len(b) - len(rest) + bits.TrailingZeros64(differs)/8
		}
	}
	for len(rest) > 0 && rest[0] == byte(word) {
		rest = rest[1:]
	}
	return len(b) - len(rest)
}

// chooseCodes returns the size of the block's data in bits.
func (d *Deflater) chooseCodes(block []byte) (dataBits int) {
	var tallies [4][256]uint32 // several, so that equal neighbours do not wait for each other
	clear(d.counts[endOfBlock:])
	d.counts[endOfBlock] = 1
	at := 0
	for _, r := range d.runs {
		tally(&tallies, block[at:r.start])
		d.counts[lengthSymbols[r.length]]++
		at = r.start + r.length
	}
	tally(&tallies, block[at:])
	for i := range endOfBlock {
		d.counts[i] = tallies[0][i] + tallies[1][i] + tallies[2][i] + tallies[3][i]
	}
	d.builder.Lengths(d.lengths[:symbolCount], d.counts[:], writtenCode)
	d.lengths[symbolCount], d.lengths[symbolCount+1] = 1, 1
	assignCodes(d.codes[:], d.lengths[:symbolCount])
	for symbol, count := range d.counts {
		size := int(d.lengths[symbol])
		if symbol >= firstLength {
			size += lengthSpan(symbol).extraBits + 1
		}
		dataBits += size * int(count)
	}
	return dataBits
}

func tally(t *[4][256]uint32, b []byte) {
	for i := 3; i < len(b); i += 4 {
		t[0][b[i-3]]++
		t[1][b[i-2]]++
		t[2][b[i-1]]++
		t[3][b[i]]++
	}
	for _, v := range b[len(b)&^3:] {
		t[0][v]++
	}
}

// putLengths writes the rest of a dynamic block's header.
func (d *Deflater) putLengths(w *bitWriter) {
	type spelt struct{ symbol, extra uint8 }
	var (
		list    = make([]spelt, 0, len(d.lengths))
		counts  [spellingCount]uint32
		lengths [spellingCount]uint8
		codes   [spellingCount]codeword
	)
	for at := 0; at < len(d.lengths); {
		symbol, n := spell(d.lengths[:], at)
		list, at = append(list, spelt{symbol, uint8(n - max(1, repeatSpans[symbol].least))}), at+n
		counts[symbol]++
	}
	d.builder.Lengths(lengths[:], counts[:], longestSpelling)
	assignCodes(codes[:], lengths[:])
	w.put(symbolCount-firstLength, 5)
	w.put(uint64(len(d.lengths)-symbolCount-1), 5)
	w.put(spellingCount-4, 4)
	for _, symbol := range spellingOrder {
		w.put(uint64(lengths[symbol]), spellingSizeBits)
	}
	for _, s := range list {
		w.putCode(codes[s.symbol])
		w.put(uint64(s.extra), uint(repeatSpans[s.symbol].extraBits))
	}
}

// spell picks the symbol for the lengths from at on, and says how many it stands for.
func spell(lengths []uint8, at int) (symbol uint8, n int) {
	for at+n < len(lengths) && lengths[at+n] == lengths[at] {
		n++
	}
	switch {
	case lengths[at] == 0 && n >= repeatSpans[manyZeros].least:
		symbol = manyZeros
	case lengths[at] == 0 && n >= repeatSpans[fewZeros].least:
		symbol = fewZeros
	case at > 0 && lengths[at-1] == lengths[at] && n >= repeatSpans[repeatLast].least:
		symbol = repeatLast
	default:
		return lengths[at], 1
	}
	s := repeatSpans[symbol]
	return symbol, min(n, s.least+1<<s.extraBits-1)
}
