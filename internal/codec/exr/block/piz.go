package block

import (
	"errors"
	"math/bits"
)

// PIZ replaces each 16-bit word by its rank among the words that occur, transforms each channel with
// a wavelet, and Huffman-codes the channels one after another. A chunk is the first and last byte
// numbers of a bitmap of those words, those bytes, the size of the Huffman data, and that data. The
// word 0 always has a rank, and no bit.
const (
	wordValues  = 1 << 16
	bitmapBytes = wordValues / 8
)

func (d *Decoder) decodePIZ(src []byte, j job) error {
	wordOf := (*[wordValues]uint16)(resize(&d.table, wordValues))
	largest, src, err := readBitmap(wordOf, src)
	if err != nil {
		return err
	}
	if len(src) < 4 || int(le.Uint32(src)) > len(src)-4 {
		return errShort
	}
	total, needed := 0, 0 // what follows the last wanted channel is not decoded
	for p := range j.planes() {
		if total += p.size() / 2; j.wanted[p.index] {
			needed = total
		}
	}
	words := resize(&d.words, needed)
	if err := d.huffman.Decode(words, src[4:][:le.Uint32(src)], total); err != nil {
		return err
	}
	at := 0
	for p := range j.planes() {
		if j.wanted[p.index] {
			w := newWavelet(words[at:], p, largest)
			w.inverse()
			for row := range p.height {
				lookUp(w.line(row), wordOf)
				j.emit(p.index, p.y(row), bytesOf(w.line(row)))
			}
		}
		at += p.size() / 2
	}
	return nil
}

func lookUp(words []uint16, table *[wordValues]uint16) {
	for ; len(words) >= 4; words = words[4:] {
		words[0], words[1], words[2], words[3] = table[words[0]], table[words[1]], table[words[2]], table[words[3]]
	}
	for i, word := range words {
		words[i] = table[word]
	}
}

// readBitmap lists the words that occur, and returns the last one's rank.
func readBitmap(wordOf *[wordValues]uint16, src []byte) (largest int, rest []byte, err error) {
	if len(src) < 4 {
		return 0, nil, errShort
	}
	first, last := int(le.Uint16(src)), int(le.Uint16(src[2:]))
	size := max(0, last-first+1)
	if last >= bitmapBytes || size > len(src)-4 {
		return 0, nil, errors.New("the table of values is invalid")
	}
	clear(wordOf[:]) // a damaged chunk must give the same values on any goroutine
	for i, b := range src[4:][:size] {
		for ; b != 0; b &= b - 1 {
			if word := (first+i)*8 + bits.TrailingZeros8(b); word != 0 {
				largest++
				wordOf[largest] = uint16(word)
			}
		}
	}
	return largest, src[4+size:], nil
}

func (e *Encoder) appendPIZ(dst, raw []byte, l Layout) []byte {
	words, starts := resize(&e.words, len(raw)/2), resize(&e.starts, len(l.Channels))
	at := 0
	for p := range l.planes() {
		starts[p.index], at = at, at+p.size()
	}
	for line := range l.Lines() {
		starts[line.Channel] += copy(bytesOf(words)[starts[line.Channel]:], raw[line.At:][:line.Size])
	}
	rankOf := (*[wordValues]uint16)(resize(&e.table, wordValues))
	dst, largest := appendBitmap(dst, rankOf, words)
	lookUp(words, rankOf)
	rest := words
	for p := range l.planes() {
		newWavelet(rest, p, largest).forward()
		rest = rest[p.size()/2:]
	}
	sizeAt := len(dst)
	dst = e.huffman.Append(le.AppendUint32(dst, 0), words)
	le.PutUint32(dst[sizeAt:], uint32(len(dst)-sizeAt-4))
	return dst
}

func appendBitmap(dst []byte, rankOf *[wordValues]uint16, words []uint16) (_ []byte, largest int) {
	clear(rankOf[:])
	for _, word := range words {
		rankOf[word] = 1
	}
	rankOf[0] = 0
	var bitmap [bitmapBytes]byte
	first, last := bitmapBytes-1, 0
	for word, occurs := range rankOf {
		if occurs != 0 {
			largest++
			rankOf[word] = uint16(largest)
			bitmap[word/8] |= 1 << (word % 8)
			first, last = min(first, word/8), word/8
		}
	}
	dst = le.AppendUint16(le.AppendUint16(dst, uint16(first)), uint16(last))
	return append(dst, bitmap[min(first, last+1):last+1]...), largest
}
