package deflate

import (
	"encoding/binary"
	"errors"

	"github.com/ssao/ssao/internal/codec/bytekernel"
)

var (
	errInvalid  = errors.New("the zlib stream is invalid")
	errShort    = errors.New("the zlib stream ends early")
	errLong     = errors.New("the zlib stream is too long")
	errChecksum = errors.New("the zlib checksum is wrong")
)

// Inflater holds scratch space for one goroutine. Its zero value is ready.
type Inflater struct {
	loop                         bytekernel.Inflate
	symbols, distances, spelling code
	spellingTable                [1 << longestSpelling]uint32
	fixed                        bool // the tables hold the fixed codes
}

// Inflate decodes the zlib stream at the start of src, which must fill dst exactly.
func (f *Inflater) Inflate(dst, src []byte) error {
	const deflateMethod, largestWindow, presetDictionary = 8, 7, 1 << 5
	if len(src) < 2 {
		return errShort
	}
	if src[0]&15 != deflateMethod || src[0]>>4 > largestWindow || src[1]&presetDictionary != 0 || binary.BigEndian.Uint16(src)%31 != 0 {
		return errInvalid
	}
	k := &f.loop
	k.In, k.Out, k.InBit, k.OutAt = src, dst, 16, 0
	for last := false; !last; {
		last = f.take(1) == 1
		err := f.block()
		if f.pastEnd() {
			return errShort
		}
		if err != nil {
			return err
		}
	}
	checksum := src[(k.InBit+7)/8:]
	if k.OutAt < len(dst) || len(checksum) < 4 {
		return errShort
	}
	if binary.BigEndian.Uint32(checksum) != bytekernel.Adler32(dst) {
		return errChecksum
	}
	return nil
}

func (f *Inflater) pastEnd() bool { return f.loop.InBit > 8*len(f.loop.In) }

// peek returns at least 57 bits, with zeros past the end.
func (f *Inflater) peek() uint64 {
	k := &f.loop
	rest := k.In[min(k.InBit>>3, len(k.In)):]
	if len(rest) >= 8 {
		return le.Uint64(rest) >> (k.InBit & 7)
	}
	var padded [8]byte
	copy(padded[:], rest)
	return le.Uint64(padded[:]) >> (k.InBit & 7)
}

func (f *Inflater) take(n int) int {
	v := f.peek() & (1<<n - 1)
	f.loop.InBit += n
	return int(v)
}

func (f *Inflater) takeSpan(s span) int { return s.least + f.take(s.extraBits) }

// takeSymbol returns a symbol past every alphabet if there is no such code.
func (f *Inflater) takeSymbol(c *code) int {
	symbol, length := c.decode(f.peek())
	if length == 0 {
		return fixedSymbols
	}
	f.loop.InBit += length
	return symbol
}

func (f *Inflater) block() error {
	switch f.take(2) {
	case storedBlock:
		return f.copyStored()
	case fixedBlock:
		f.useFixedCodes()
	case dynamicBlock:
		if !f.readCodes() {
			return errInvalid
		}
	default:
		return errInvalid
	}
	for !f.pastEnd() {
		f.loop.Run()
		if ended, err := f.step(); ended || err != nil {
			return err
		}
	}
	return errShort
}

func (f *Inflater) copyStored() error {
	k := &f.loop
	k.InBit = (k.InBit + 7) &^ 7
	size := f.take(16)
	if size^f.take(16) != 0xffff {
		return errInvalid
	}
	start := k.InBit / 8
	if k.InBit += 8 * size; f.pastEnd() {
		return errShort
	}
	if size > len(k.Out)-k.OutAt {
		return errLong
	}
	k.OutAt += copy(k.Out[k.OutAt:], k.In[start:][:size])
	return nil
}

var fixedLengths = func() (lengths [fixedSymbols + len(distanceEntries)]uint8) {
	for i := range lengths {
		switch {
		case i >= fixedSymbols:
			lengths[i] = 5
		case i < 144 || i >= 280:
			lengths[i] = 8
		case i < endOfBlock:
			lengths[i] = 9
		default:
			lengths[i] = 7
		}
	}
	return lengths
}()

func (f *Inflater) useFixedCodes() {
	if !f.fixed {
		f.fixed = f.setCodes(fixedLengths[:fixedSymbols], fixedLengths[fixedSymbols:])
	}
}

func (f *Inflater) setCodes(symbols, distances []uint8) bool {
	f.fixed = false
	if !f.symbols.set(symbols) || !f.distances.set(distances) {
		return false
	}
	f.symbols.fill(f.loop.Symbols[:], symbolEntries[:])
	f.distances.fill(f.loop.Distances[:], distanceEntries[:])
	return true
}

func (f *Inflater) readCodes() bool {
	symbols, distances, spellings := f.take(5)+firstLength, f.take(5)+1, f.take(4)+4
	var spellingLengths [spellingCount]uint8
	for _, symbol := range spellingOrder[:spellings] {
		spellingLengths[symbol] = uint8(f.take(spellingSizeBits))
	}
	if symbols > symbolCount || distances > distanceCount || !f.spelling.set(spellingLengths[:]) {
		return false
	}
	f.spelling.fill(f.spellingTable[:], symbolEntries[:]) // as if its symbols were literals
	var lengths [symbolCount + distanceCount]uint8
	return f.readLengths(lengths[:symbols+distances]) && f.setCodes(lengths[:symbols], lengths[symbols:][:distances])
}

func (f *Inflater) readLengths(lengths []uint8) bool {
	for at := 0; at < len(lengths); {
		entry := f.spellingTable[f.peek()%(1<<longestSpelling)]
		if entry&bytekernel.InflateLiteral == 0 {
			return false
		}
		f.loop.InBit += int(uint8(entry))
		symbol := uint8(entry >> 8)
		if symbol < repeatLast {
			lengths[at] = symbol
			at++
			continue
		}
		end := at + f.takeSpan(repeatSpans[symbol])
		if end > len(lengths) || symbol == repeatLast && at == 0 {
			return false
		}
		for ; symbol == repeatLast && at < end; at++ {
			lengths[at] = lengths[at-1]
		}
		at = end
	}
	return true
}

// step decodes the one symbol that the fast loop would not, with every check.
func (f *Inflater) step() (ended bool, err error) {
	k := &f.loop
	switch symbol := f.takeSymbol(&f.symbols); {
	case symbol == endOfBlock:
		return true, nil
	case symbol >= symbolCount:
		return false, errInvalid
	case k.OutAt == len(k.Out):
		return false, errLong
	case symbol < endOfBlock:
		k.Out[k.OutAt] = byte(symbol)
		k.OutAt++
		return false, nil
	default:
		return false, f.copyMatch(f.takeSpan(lengthSpan(symbol)))
	}
}

func (f *Inflater) copyMatch(length int) error {
	k, symbol := &f.loop, f.takeSymbol(&f.distances)
	if symbol >= distanceCount {
		return errInvalid
	}
	distance := f.takeSpan(distanceSpan(symbol))
	if distance > k.OutAt {
		return errInvalid
	}
	if length > len(k.Out)-k.OutAt {
		return errLong
	}
	bytekernel.Repeat(k.Out[k.OutAt-distance:k.OutAt+length], distance)
	k.OutAt += length
	return nil
}
