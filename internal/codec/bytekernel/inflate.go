package bytekernel

import "encoding/binary"

// The low bits of the input that index each of Inflate's tables.
const (
	InflateSymbolBits   = 11
	InflateDistanceBits = 9
)

// An entry of Inflate's tables has, from its lowest byte: the bits to consume, extra bits included; a
// literal, or the length of the code alone; and the least length or distance, with these flags above.
const (
	InflateLiteral = 1 << 31
	InflateStop    = 1 << 15 // only without InflateLiteral
)

// Room that the loop needs: for its two refills, and for its literals and a copy that overshoots.
const (
	inflateLiterals  = 4
	inflateInMargin  = 24
	inflateOutMargin = inflateLiterals + vectorBytes
)

// Inflate is the inner loop of a deflate decoder. It decodes literals and matches until one needs
// care: an InflateStop entry, a match that reaches outside Out, or the last bytes of In or Out. It
// may write anything in Out past where it stops.
type Inflate struct {
	In, Out   []byte
	InBit     int
	OutAt     int
	Symbols   [1 << InflateSymbolBits]uint32
	Distances [1 << InflateDistanceBits]uint32

	outLimit int // no round of the loop starts past this
}

// Run decodes a bounded amount, so the caller must loop.
func (k *Inflate) Run() {
	k.outLimit = min(len(k.Out)-inflateOutMargin, k.OutAt+4*pieceBytes)
	switch {
	case k.InBit < 0 || k.OutAt < 0 || k.InBit>>3 > len(k.In)-inflateInMargin:
	case assembly():
		inflateAVX2(k)
	default:
		k.runGo()
	}
}

func (k *Inflate) runGo() {
	in, out, at := k.In, k.Out, k.OutAt
	// bits holds at least n bits of input, which end at in[next].
	next, n := k.InBit>>3+7, uint(56-k.InBit&7)
	bits := binary.LittleEndian.Uint64(in[next-7:]) >> (k.InBit & 7)
	entry := k.Symbols[bits%(1<<InflateSymbolBits)]
	for next <= len(in)-8 && at <= k.outLimit {
		bits |= binary.LittleEndian.Uint64(in[next:]) << (n & 63)
		next, n = next+int(63-n)>>3, n|56
		if entry&InflateLiteral != 0 {
			literals := out[at:][:inflateLiterals]
			for i := 0; i < len(literals) && entry&InflateLiteral != 0; i++ {
				literals[i] = byte(entry >> 8)
				bits, n, at = bits>>(entry&63), n-uint(entry&63), at+1
				entry = k.Symbols[bits%(1<<InflateSymbolBits)]
			}
			continue
		}
		after := bits >> (entry & 63)
		far := k.Distances[after%(1<<InflateDistanceBits)]
		length, distance := inflateValue(entry, bits), inflateValue(far, after)
		if (entry|far)&InflateStop != 0 || distance > at || at+length+vectorBytes > len(out) {
			break
		}
		bits, n = after>>(far&63), n-uint(entry&63+far&63)
		entry = k.Symbols[bits%(1<<InflateSymbolBits)]
		if length <= min(16, distance) {
			*(*[16]byte)(out[at:]) = [16]byte(out[at-distance:])
		} else {
			Repeat(out[at-distance:at+length], distance)
		}
		at += length
	}
	k.InBit, k.OutAt = 8*next-int(n), at
}

func inflateValue(entry uint32, bits uint64) int {
	return int(entry>>16) + int(bits&(1<<(entry&63)-1)>>(entry>>8&63))
}

// Repeat fills b with copies of its first period bytes.
func Repeat(b []byte, period int) {
	for period < len(b) {
		period += copy(b[period:], b[:period])
	}
}
