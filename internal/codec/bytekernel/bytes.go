package bytekernel

import (
	"encoding/binary"
	"hash/adler32"
	"slices"
)

const (
	vectorBytes = 4 * lanes
	pieceBytes  = 16 << 10 // the most that one call of a byte kernel covers
	topBits     = 0x8080808080808080
	evenBytes   = 0x00ff00ff00ff00ff
)

// byteHalves relates bytes to their even and odd ones. Each of those is a whole number of vectors long.
type byteHalves struct{ whole, even, odd []byte }

// Interleave fills dst with a byte of even and a byte of odd in turn.
func Interleave(dst, even, odd []byte) {
	even, odd = even[:len(dst)/2], odd[:len(dst)/2]
	done := wholeVectors(len(even), vectorBytes)
	for at := 0; at < done; at += pieceBytes {
		interleaveAVX2(&byteHalves{dst[2*at:], even[at:min(at+pieceBytes, done)], odd[at:]})
	}
	interleaveGo(dst[2*done:], even[done:], odd[done:])
}

func interleaveGo(dst, even, odd []byte) {
	spread := func(b []byte) uint64 {
		v := uint64(binary.LittleEndian.Uint32(b))
		v = (v | v<<16) & 0x0000ffff0000ffff
		return (v | v<<8) & evenBytes
	}
	for ; len(even) >= 4 && len(odd) >= 4 && len(dst) >= 8; dst, even, odd = dst[8:], even[4:], odd[4:] {
		binary.LittleEndian.PutUint64(dst, spread(even)|spread(odd)<<8)
	}
	for i := range even {
		dst[2*i], dst[2*i+1] = even[i], odd[i]
	}
}

// SplitDifferences writes the even bytes of src and then its odd bytes, each less the one written
// before it, plus 128. The first is unchanged. The length must be even.
func SplitDifferences(dst, src []byte) {
	if len(src) == 0 {
		return
	}
	even, odd := dst[:len(src)/2], dst[len(src)/2:len(src)]
	even[0], odd[0] = src[0], src[1]-src[len(src)-2]+128
	even, odd = even[1:], odd[1:]
	done := wholeVectors(len(even), vectorBytes)
	for at := 0; at < done; at += pieceBytes {
		splitDifferencesAVX2(&byteHalves{src[2*at:], even[at:min(at+pieceBytes, done)], odd[at:]})
	}
	splitDifferencesGo(src[2*done:], even[done:], odd[done:])
}

// splitDifferencesGo takes the two bytes before the first pair at the start of src.
func splitDifferencesGo(src, even, odd []byte) {
	odd = odd[:len(even)]
	for i := range even {
		four := src[2*i:][:4]
		even[i], odd[i] = four[2]-four[0]+128, four[3]-four[1]+128
	}
}

// byteSums is a whole number of vectors of bytes, and what a kernel carries from call to call.
type byteSums struct {
	bytes    []byte
	last     byte
	plain    [lanes / 2]uint64
	earlier  [lanes / 2]uint64 // plain as it stood before each vector, summed
	weighted [lanes]uint32     // each byte times its distance from its vector's end
}

// SumDifferences undoes the differences of SplitDifferences, in place.
func SumDifferences(b []byte) {
	k, done := byteSums{last: 128}, wholeVectors(len(b), vectorBytes)
	for k.bytes = range slices.Chunk(b[:done], pieceBytes) {
		sumDifferencesAVX2(&k)
		k.last = k.bytes[len(k.bytes)-1]
	}
	sumDifferencesGo(b[done:], k.last)
}

// sumDifferencesGo sums four pairs of bytes at once, each in 16 bits of a word, by one product.
func sumDifferencesGo(b []byte, last byte) {
	const ones = 0x0001000100010001
	for ; len(b) >= 8; b = b[8:] {
		steps := binary.LittleEndian.Uint64(b) ^ topBits
		odd := steps >> 8 & evenBytes
		sums := (steps&evenBytes + odd + uint64(last)) * ones
		binary.LittleEndian.PutUint64(b, (sums-odd)&evenBytes|sums&evenBytes<<8)
		last = byte(sums >> 48)
	}
	for i, step := range b {
		last += step - 128
		b[i] = last
	}
}

// Adler32 is zlib's checksum.
func Adler32(b []byte) uint32 {
	if !assembly() {
		return adler32.Checksum(b)
	}
	const modulus = 65521
	var k byteSums
	low, high, done := uint64(1), uint64(0), wholeVectors(len(b), vectorBytes)
	for k.bytes = range slices.Chunk(b[:done], pieceBytes) {
		adlerSumsAVX2(&k)
		high += low * uint64(len(k.bytes))
		for i := range k.plain {
			low += k.plain[i]
			high += vectorBytes*k.earlier[i] + uint64(k.weighted[2*i]) + uint64(k.weighted[2*i+1])
		}
		low, high = low%modulus, high%modulus
	}
	for _, v := range b[done:] {
		low += uint64(v)
		high += low
	}
	return uint32(high%modulus<<16 | low%modulus)
}
