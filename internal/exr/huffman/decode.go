package huffman

import (
	"encoding/binary"
	"errors"
	"slices"
)

var (
	errShort = errors.New("the Huffman data ends early")
	errTable = errors.New("the Huffman table is invalid")
	errCode  = errors.New("the Huffman data is invalid")
)

const (
	prefixBits = 13
	// Three codes of fastLength fit in the 57 bits that one load gives.
	fastLength = 19
	fastCodes  = 3
)

// Decoder holds scratch space for one goroutine. Its zero value is ready.
//
// Codes are ranked by length and then by symbol. A code's first bits nearly always settle its length,
// however long it is, and its rank is its value plus a constant of that length. So one small table
// lies between a code and the next, and no branch depends on the length.
type Decoder struct {
	lengthOf    [1 << prefixBits]uint8 // 0 where the prefix does not settle it, or it is past fastLength
	rankBias    [64]uint64
	first       [maxLength + 1]uint64
	counts      [maxLength + 1]uint64
	words       []uint16 // by rank
	runRank     uint64
	usedSymbols []uint32 // a symbol above its length
}

// bitReader reads high bit first, and gives zeros past the end.
type bitReader struct {
	src []byte
	at  int // in bits
}

func (r *bitReader) peek() uint64 {
	var b [9]byte
	if i := r.at >> 3; i+len(b) <= len(r.src) {
		b = [9]byte(r.src[i:])
	} else if i < len(r.src) {
		copy(b[:], r.src[i:])
	}
	return binary.BigEndian.Uint64(b[:])<<(r.at&7) | uint64(b[8])>>(8-r.at&7)
}

func (r *bitReader) take(n int) int {
	v := r.peek() >> (64 - n)
	r.at += n
	return int(v)
}

// Decode fills dst from a stream of total words. If dst is shorter, the rest is not looked at.
func (d *Decoder) Decode(dst []uint16, src []byte, total int) error {
	if len(dst) == 0 {
		return nil
	}
	if len(src) < headerBytes {
		return errShort
	}
	field := func(i int) int { return int(binary.LittleEndian.Uint32(src[4*i:])) }
	first, last, dataBits := field(0), field(1), field(3)
	data, err := d.readLengths(src[headerBytes:], first, last)
	if err != nil {
		return err
	}
	if dataBits > 8*len(data) {
		return errShort
	}
	if err := d.buildTables(last); err != nil {
		return err
	}
	r, n := bitReader{src: data}, 0
	for n < len(dst) && r.at < dataBits {
		if n, r.at = d.decodeFast(dst, n, data, r.at); n < len(dst) {
			if n, err = d.decodeOne(dst, n, &r); err != nil {
				return err
			}
		}
	}
	switch {
	case n < len(dst) || r.at > dataBits:
		return errShort
	case n > total || n == total && r.at < dataBits:
		return errCode
	}
	return nil
}

// readLengths returns what follows the table.
func (d *Decoder) readLengths(src []byte, first, last int) ([]byte, error) {
	if first > last || last >= symbols {
		return nil, errTable
	}
	d.usedSymbols, d.counts = d.usedSymbols[:0], [maxLength + 1]uint64{}
	r, symbol := bitReader{src: src}, first
	for symbol <= last && r.at < 8*len(src) {
		switch length := r.take(lengthBits); {
		case length == longGap:
			symbol += r.take(8) + shortestLongGap
		case length >= shortGap:
			symbol += length - shortGap + 2
		case length == 0:
			symbol++
		default:
			d.usedSymbols = append(d.usedSymbols, uint32(symbol<<lengthBits|length))
			d.counts[length]++
			symbol++
		}
	}
	if symbol != last+1 || r.at > 8*len(src) {
		return nil, errTable
	}
	return src[(r.at+7)/8:], nil
}

func (d *Decoder) buildTables(runSymbol int) error {
	var ok bool
	if d.first, ok = firstCodes(&d.counts); !ok {
		return errTable
	}
	clear(d.lengthOf[:])
	var next [maxLength + 1]uint64
	rank := uint64(0)
	for length := 1; length <= maxLength; length++ {
		next[length], d.rankBias[length] = rank, rank-d.first[length]
		rank += d.counts[length]
		if length <= fastLength {
			// The prefixes that lie wholly among the codes of this length.
			from := (d.first[length]<<prefixBits + 1<<length - 1) >> length
			for p := from; p < (d.first[length]+d.counts[length])<<prefixBits>>length; p++ {
				d.lengthOf[p] = uint8(length)
			}
		}
	}
	d.words, d.runRank = slices.Grow(d.words[:0], int(rank))[:rank], rank
	for _, used := range d.usedSymbols {
		symbol, length := int(used>>lengthBits), used%(1<<lengthBits)
		if symbol == runSymbol {
			d.runRank = next[length]
		}
		d.words[next[length]] = uint16(symbol)
		next[length]++
	}
	return nil
}

// decodeFast stops near either end, at a run, and at a code that lengthOf does not settle.
func (d *Decoder) decodeFast(dst []uint16, n int, src []byte, at int) (int, int) {
	words, runRank := d.words, d.runRank
	for n+fastCodes <= len(dst) && at>>3+8 <= len(src) {
		bits := binary.BigEndian.Uint64(src[at>>3:]) << (at & 7)
		for range fastCodes {
			length := uint(d.lengthOf[bits>>(64-prefixBits)])
			rank := bits>>(-length&63) + d.rankBias[length&63]
			if length == 0 || rank == runRank {
				return n, at
			}
			dst[n] = words[rank]
			n, at, bits = n+1, at+int(length), bits<<(length&63)
		}
	}
	return n, at
}

// decodeOne returns the count of words so far, which a run may take past the end of dst.
func (d *Decoder) decodeOne(dst []uint16, n int, r *bitReader) (int, error) {
	bits := r.peek()
	length := max(1, int(d.lengthOf[bits>>(64-prefixBits)]))
	for bits>>(64-length)-d.first[length] >= d.counts[length] {
		if length++; length > maxLength {
			return n, errCode
		}
	}
	r.at += length
	if rank := bits>>(64-length) + d.rankBias[length]; rank != d.runRank {
		dst[n] = d.words[rank]
		return n + 1, nil
	}
	if n == 0 {
		return n, errCode
	}
	end, word := n+r.take(runBits), dst[n-1]
	run := dst[n:min(end, len(dst))]
	for i := range run {
		run[i] = word
	}
	return end, nil
}
