// Package huffman is the coder of 16-bit words that OpenEXR's PIZ and DWA methods use.
//
// A stream is a header of five 32-bit words (first symbol, last symbol, table bytes, data bits, zero),
// a table of code lengths, and the codes, high bit first. The last symbol is not a word: it is
// followed by an 8-bit count of further copies of the word before it.
package huffman

const (
	headerBytes = 20
	symbols     = 1<<16 + 1
	runBits     = 8
	maxRun      = 1<<runBits - 1
)

// The table has six bits for each symbol. Values past maxLength stand for several unused symbols.
const (
	lengthBits      = 6
	maxLength       = 58
	shortGap        = 59 // two symbols; 60 is three, and so on
	longGap         = 63 // followed by 8 bits
	shortestLongGap = longGap - shortGap + 2
)

// firstCodes gives the lowest code of each length, from the number of codes of each length. Longer
// codes come first. It is false if there are more codes than fit, or one is the start of another.
func firstCodes(counts *[maxLength + 1]uint64) (first [maxLength + 1]uint64, ok bool) {
	next := uint64(0)
	for length := maxLength; length > 0; length-- {
		first[length] = next
		next += counts[length]
		if next > 1<<length || next%2 == 1 && length > 1 {
			return first, false
		}
		next /= 2
	}
	return first, true
}
