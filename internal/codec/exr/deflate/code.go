package deflate

import "github.com/ssao/ssao/internal/codec/bytekernel"

// fixedSymbols is the size of the fixed code, which has two symbols that no stream may use.
const fixedSymbols = symbolCount + 2

// code is a canonical prefix code, as a decoder needs it.
type code struct {
	counts [longestCode + 1]uint16 // by length
	sorted [fixedSymbols]uint16    // by length, then by symbol
}

// set refuses lengths that leave codes unused, unless there is one code or none, as zlib does.
func (c *code) set(lengths []uint8) bool {
	c.counts = [longestCode + 1]uint16{}
	for _, length := range lengths {
		c.counts[length&longestCode]++
	}
	var next [longestCode + 1]uint16
	free, used := 1, uint16(0)
	for length := 1; length <= longestCode; length++ {
		next[length], used = used, used+c.counts[length]
		free = 2*free - int(c.counts[length])
	}
	if free != 0 && (used > 1 || used != c.counts[1]) {
		return false
	}
	for symbol, length := range lengths {
		if length != 0 {
			c.sorted[next[length&longestCode]] = uint16(symbol)
			next[length&longestCode]++
		}
	}
	return true
}

// decode finds the code at the start of bits, one bit at a time. The length is 0 if there is none.
func (c *code) decode(bits uint64) (symbol, length int) {
	value, rank := 0, 0 // value counts from the first code of this length
	for length := 1; length <= longestCode; length++ {
		value, bits = value<<1|int(bits&1), bits>>1
		count := int(c.counts[length])
		if value < count {
			return int(c.sorted[rank+value]), length
		}
		value, rank = value-count, rank+count
	}
	return 0, 0
}

// fill makes a table of bytekernel.Inflate from each symbol's entry for a code of no bits. It starts with
// the shortest codes in a small table, and doubles it for each further bit.
func (c *code) fill(table, entries []uint32) {
	table[0] = bytekernel.InflateStop
	value, sorted := 0, c.sorted[:]
	for length := 1; 1<<length <= len(table); length++ {
		copy(table[1<<(length-1):], table[:1<<(length-1)])
		for _, symbol := range sorted[:c.counts[length]] {
			entry := entries[symbol] + uint32(length)
			if entry&bytekernel.InflateLiteral == 0 {
				entry += uint32(length) << 8
			}
			table[reversed(value, length)] = entry
			value++
		}
		value, sorted = value<<1, sorted[c.counts[length]:]
	}
}

func (s span) entry() uint32 { return uint32(s.least<<16 | s.extraBits) }

var symbolEntries, distanceEntries = func() (symbols [fixedSymbols]uint32, distances [distanceCount + 2]uint32) {
	for i := range symbols {
		switch {
		case i < endOfBlock:
			symbols[i] = bytekernel.InflateLiteral | uint32(i)<<8
		case i >= firstLength && i < symbolCount:
			symbols[i] = lengthSpan(i).entry()
		default:
			symbols[i] = bytekernel.InflateStop
		}
	}
	for i := range distances {
		if distances[i] = bytekernel.InflateStop; i < distanceCount {
			distances[i] = distanceSpan(i).entry()
		}
	}
	return symbols, distances
}()
