package huffman

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/ssao/ssao/internal/codec/bytekernel"
)

var (
	errShort = errors.New("the Huffman data ends early")
	errTable = errors.New("the Huffman table is invalid")
	errCode  = errors.New("the Huffman data is invalid")
)

// peekBits is what one load gives. Only a stream of over 2³⁹ words could need a longer code.
const peekBits = 57

// Decoder holds scratch space for one goroutine. Its zero value is ready.
type Decoder struct {
	loop          bytekernel.WordCodes
	first, counts [maxLength + 1]uint64 // the lowest code of each length, and how many there are
	used          []uint32              // a symbol above its length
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
	k := &d.loop
	k.In, k.InBit, k.Out, k.OutAt = src, 8*headerBytes, dst, 0
	if !d.readLengths(first, last) || !d.buildTables(last) {
		return errTable
	}
	k.InBit = (k.InBit + 7) &^ 7
	end := k.InBit + dataBits
	if end > 8*len(src) {
		return errShort
	}
	for k.OutAt < len(dst) && k.InBit < end {
		if k.Run(); !d.step() {
			return errCode
		}
	}
	switch {
	case k.OutAt < len(dst) || k.InBit > end:
		return errShort
	case k.OutAt > total || k.OutAt == total && k.InBit < end:
		return errCode
	}
	return nil
}

// peek gives zeros past the end.
func (d *Decoder) peek() uint64 {
	k := &d.loop
	rest := k.In[min(k.InBit>>3, len(k.In)):]
	if len(rest) >= 8 {
		return binary.BigEndian.Uint64(rest) << (k.InBit & 7)
	}
	var padded [8]byte
	copy(padded[:], rest)
	return binary.BigEndian.Uint64(padded[:]) << (k.InBit & 7)
}

func (d *Decoder) take(n int) int {
	v := d.peek() >> (64 - n)
	d.loop.InBit += n
	return int(v)
}

func (d *Decoder) readLengths(first, last int) bool {
	if first > last || last >= symbols {
		return false
	}
	used, symbol := d.used[:0], first
	d.counts = [maxLength + 1]uint64{}
	for symbol <= last && d.loop.InBit < 8*len(d.loop.In) {
		bits, taken := d.peek(), 0
		for ; symbol <= last && taken <= peekBits-lengthBits-8; symbol++ {
			length := int(bits >> (64 - lengthBits))
			bits, taken = bits<<lengthBits, taken+lengthBits
			switch {
			case length == longGap:
				symbol += int(bits>>56) + shortestLongGap - 1
				bits, taken = bits<<8, taken+8
			case length >= shortGap:
				symbol += length - shortGap + 1
			case length > 0:
				used = append(used, uint32(symbol<<lengthBits|length))
				d.counts[length]++
			}
		}
		d.loop.InBit += taken
	}
	d.used = used
	return symbol == last+1 && d.counts[peekBits+1] == 0
}

func (d *Decoder) buildTables(runSymbol int) (ok bool) {
	if d.first, ok = firstCodes(&d.counts); !ok {
		return false
	}
	k := &d.loop
	clear(k.LengthOf[:])
	var next [maxLength + 1]uint64
	rank := uint64(0)
	for length := 1; length <= maxLength; length++ {
		first, count := d.first[length], d.counts[length]
		next[length], k.RankBias[length] = rank, rank-first
		rank += count
		if length <= bytekernel.WordFastLength {
			// The prefixes that lie wholly among the codes of this length.
			from, to := (first<<bytekernel.WordPrefixBits+1<<length-1)>>length, (first+count)<<bytekernel.WordPrefixBits>>length
			for prefix := from; prefix < to; prefix++ {
				k.LengthOf[prefix] = uint8(length)
			}
		}
	}
	k.Words, k.RunRank = slices.Grow(k.Words[:0], int(rank))[:rank], rank
	for _, used := range d.used {
		symbol, length := int(used>>lengthBits), used%(1<<lengthBits)
		if symbol == runSymbol {
			k.RunRank = next[length]
		}
		k.Words[next[length]] = uint16(symbol)
		next[length]++
	}
	return true
}

// step decodes the one code that the fast loop would not. A run may take OutAt past the end.
func (d *Decoder) step() bool {
	k, bits := &d.loop, d.peek()
	length := max(1, int(k.LengthOf[bits>>(64-bytekernel.WordPrefixBits)]))
	for bits>>(64-length)-d.first[length] >= d.counts[length] {
		if length++; length > maxLength {
			return false
		}
	}
	k.InBit += length
	if rank := bits>>(64-length) + k.RankBias[length]; rank != k.RunRank {
		k.Out[k.OutAt] = k.Words[rank]
		k.OutAt++
		return true
	}
	if k.OutAt == 0 {
		return false
	}
	end, word := k.OutAt+d.take(runBits), k.Out[k.OutAt-1]
	for i := k.OutAt; i < min(end, len(k.Out)); i++ {
		k.Out[i] = word
	}
	k.OutAt = end
	return true
}
