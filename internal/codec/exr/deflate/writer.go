package deflate

// codeword is a code in the order of the stream.
type codeword struct{ bits, length uint16 }

func assignCodes(codes []codeword, lengths []uint8) {
	var next [longestCode + 2]int
	for _, length := range lengths {
		if length > 0 {
			next[length+1]++
		}
	}
	for length := 2; length <= longestCode; length++ {
		next[length] = (next[length-1] + next[length]) << 1
	}
	for symbol, length := range lengths {
		codes[symbol] = codeword{uint16(reversed(next[length], int(length))), uint16(length)}
		next[length]++
	}
}

// bitWriter writes low bit first. It stores a whole word each time, so out needs room to spare.
type bitWriter struct {
	out  []byte
	at   int
	bits uint64
	n    uint // below 8
}

// put takes up to 56 bits.
func (w *bitWriter) put(bits uint64, n uint) {
	bits, n = w.bits|bits<<(w.n&63), w.n+n
	le.PutUint64(w.out[w.at:], bits)
	w.at, w.bits, w.n = w.at+int(n/8), bits>>(n&56), n%8
}

func (w *bitWriter) putCode(c codeword) { w.put(uint64(c.bits), uint(c.length)) }

func (w *bitWriter) align() { w.put(0, -w.n%8) }

// putLiterals keeps the writer in locals: through w, each step would wait for the last one's stores. Four codes
// are joined from the last, which needs the fewest registers.
func (w *bitWriter) putLiterals(b []byte, codes *[256]codeword) {
	out, at, bits, n := w.out, w.at, w.bits, w.n
	whole := len(b) &^ 3
	for i := 3; i < len(b); i += 4 {
		c := codes[b[i]]
		four, length := uint64(c.bits), uint(c.length)
		c = codes[b[i-1]]
		four, length = four<<(c.length&63)|uint64(c.bits), length+uint(c.length)
		c = codes[b[i-2]]
		four, length = four<<(c.length&63)|uint64(c.bits), length+uint(c.length)
		c = codes[b[i-3]]
		four, length = four<<(c.length&63)|uint64(c.bits), length+uint(c.length)
		bits, n = bits|four<<(n&63), n+length
		le.PutUint64(out[at:at+8:at+8], bits)
		at, bits, n = at+int(n/8), bits>>(n&56), n%8
	}
	w.at, w.bits, w.n = at, bits, n
	for _, v := range b[whole:] {
		w.putCode(codes[v])
	}
}

func (w *bitWriter) putStored(block []byte) {
	w.put(storedBlock, 2)
	w.align()
	w.put(uint64(len(block))|uint64(^uint16(len(block)))<<16, 32)
	w.at += copy(w.out[w.at:], block)
}
