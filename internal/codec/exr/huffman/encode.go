package huffman

import (
	"encoding/binary"
	"slices"
)

// writtenLength keeps a code within one call of put.
const writtenLength = 32

// Encoder holds scratch space for one goroutine. Its zero value is ready.
type Encoder struct {
	builder Builder
	counts  []uint32
	lengths []uint8
	codes   []uint32
}

type bitWriter struct {
	out  []byte
	bits uint64
	n    uint8
}

func (w *bitWriter) put(code uint32, length uint8) {
	w.bits = w.bits<<(length&63) | uint64(code)
	if w.n += length; w.n >= 32 {
		w.n -= 32
		w.out = binary.BigEndian.AppendUint32(w.out, uint32(w.bits>>(w.n&63)))
	}
}

// flush pads to a whole byte, and returns how many bits came before the padding.
func (w *bitWriter) flush() int {
	size := 8*len(w.out) + int(w.n)
	w.out = binary.BigEndian.AppendUint32(w.out, uint32(w.bits<<(32-w.n)))[:(size+7)/8]
	w.n = 0
	return size
}

// Append compresses src onto the end of dst.
func (e *Encoder) Append(dst []byte, src []uint16) []byte {
	if len(src) == 0 {
		return dst
	}
	first, run := int(slices.Min(src)), int(slices.Max(src))+1
	e.chooseCodes(src, run)
	w := bitWriter{out: append(dst, make([]byte, headerBytes)...)}
	e.putLengths(&w, first)
	w.flush()
	dataStart := len(w.out)
	e.putWords(&w, src, run)
	dataBits := w.flush() - 8*dataStart
	for i, field := range [...]int{first, run, dataStart - len(dst) - headerBytes, dataBits} {
		binary.LittleEndian.PutUint32(w.out[len(dst)+4*i:], uint32(field))
	}
	return w.out
}

func (e *Encoder) chooseCodes(src []uint16, run int) {
	if e.counts == nil {
		e.counts, e.lengths, e.codes = make([]uint32, symbols), make([]uint8, symbols), make([]uint32, symbols)
	}
	counts := e.counts[:run+1]
	clear(counts)
	for _, word := range src {
		counts[word]++
	}
	counts[run] = uint32(len(src)/maxRun/4 + 1) // a guess, which only sets the cost of a run
	e.lengths = e.lengths[:run+1]
	e.builder.Lengths(e.lengths, counts, writtenLength)
	var perLength [maxLength + 1]uint64
	for _, length := range e.lengths {
		perLength[length]++
	}
	next, _ := firstCodes(&perLength)
	for symbol, length := range e.lengths {
		e.codes[symbol] = uint32(next[length])
		next[length]++
	}
}

func (e *Encoder) putLengths(w *bitWriter, first int) {
	for rest := e.lengths[first:]; len(rest) > 0; {
		gap := 0
		for gap < shortestLongGap+255 && rest[gap] == 0 { // the last symbol is always used
			gap++
		}
		switch {
		case gap >= shortestLongGap:
			w.put(longGap<<8|uint32(gap-shortestLongGap), lengthBits+8)
		case gap >= 2:
			w.put(uint32(shortGap+gap-2), lengthBits)
		default:
			w.put(uint32(rest[0]), lengthBits)
		}
		rest = rest[max(1, gap):]
	}
}

func (e *Encoder) putWords(w *bitWriter, src []uint16, run int) {
	runCost := int(e.lengths[run]) + runBits
	for len(src) > 0 {
		word, copies := src[0], 0
		for copies < min(maxRun, len(src)-1) && src[copies+1] == word {
			copies++
		}
		src = src[copies+1:]
		code, length := e.codes[word], e.lengths[word]
		w.put(code, length)
		if copies*int(length) > runCost {
			w.put(e.codes[run], e.lengths[run])
			w.put(uint32(copies), runBits)
			continue
		}
		for range copies {
			w.put(code, length)
		}
	}
}
