// Package deflate reads and writes zlib streams (RFC 1950 and 1951) that are wholly in memory. With
// no window to slide and no reader to call, it is several times as fast as a streaming codec.
package deflate

import (
	"encoding/binary"
	"math/bits"
)

var le = binary.LittleEndian

// The kinds of block.
const (
	storedBlock = iota
	fixedBlock
	dynamicBlock
)

// The alphabet of literals and lengths, and that of distances.
const (
	endOfBlock    = 256
	firstLength   = 257
	symbolCount   = 286
	distanceCount = 30
	longestCode   = 15
	shortestMatch = 3
	longestMatch  = 258
)

// The alphabet in which a dynamic block spells the lengths of its codes.
const (
	repeatLast       = 16
	fewZeros         = 17
	manyZeros        = 18
	spellingCount    = 19
	longestSpelling  = 7
	spellingSizeBits = 3
)

var spellingOrder = [spellingCount]uint8{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}

// span is the values that one symbol and the bits after it can stand for.
type span struct{ least, extraBits int }

var repeatSpans = [spellingCount]span{repeatLast: {3, 2}, fewZeros: {3, 3}, manyZeros: {11, 7}}

func lengthSpan(symbol int) span {
	switch i := symbol - firstLength; {
	case symbol == symbolCount-1:
		return span{longestMatch, 0}
	case i < 4:
		return span{shortestMatch + i, 0}
	default:
		return span{shortestMatch + (4+i%4)<<(i/4-1), i/4 - 1}
	}
}

func distanceSpan(symbol int) span {
	if symbol < 2 {
		return span{1 + symbol, 0}
	}
	return span{1 + (2+symbol%2)<<(symbol/2-1), symbol/2 - 1}
}

// reversed turns a code, which is defined high bit first, into the order of the stream.
func reversed(code, length int) int { return int(bits.Reverse16(uint16(code)) >> (16 - length)) }
