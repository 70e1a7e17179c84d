package bytekernel

import "encoding/binary"

const (
	// WordPrefixBits is how many bits index WordCodes.LengthOf.
	WordPrefixBits = 13
	// WordFastLength is the longest code that it may hold.
	WordFastLength = 56 / wordsInRound

	wordsInRound  = 2
	wordInMargin  = 24
	wordOutMargin = wordsInRound + 255 + vectorWords
)

// WordCodes is the inner loop of the Huffman decoder of OpenEXR's PIZ and DWA methods. Codes are read
// high bit first, and ranked by length and then by value. It stops at a prefix of length 0, and near
// the end of In or Out. It may write anything in Out past where it stops.
//
// A code's first bits nearly always settle its length, however long it is. So only one small table
// lies between a code and the next, and no branch depends on the length.
type WordCodes struct {
	In       []byte
	Out      []uint16
	InBit    int
	OutAt    int
	LengthOf [1 << WordPrefixBits]uint8
	RankBias [64]uint64 // by length: a code's rank less its value
	Words    []uint16   // by rank; must hold every rank that the tables above can give
	RunRank  uint64     // of the code that is followed by an 8-bit count of copies of the last word

	outLimit int // no round of the loop starts past this
}

// Run decodes a bounded amount, so the caller must loop. It leaves the very first word to the caller.
func (k *WordCodes) Run() {
	k.outLimit = min(len(k.Out)-wordOutMargin, k.OutAt+2*pieceBytes)
	switch {
	case k.InBit < 0 || k.OutAt < 1 || k.OutAt > k.outLimit || k.InBit>>3 > len(k.In)-wordInMargin:
	case assembly():
		wordCodesAVX2(k)
	default:
		k.runGo()
	}
}

func (k *WordCodes) runGo() {
	for k.OutAt <= k.outLimit && k.InBit>>3 <= len(k.In)-wordInMargin {
		length := k.plainWordsGo()
		if length == 0 {
			return
		}
		k.InBit += length
		run := k.Out[k.OutAt:][:binary.BigEndian.Uint16(k.In[k.InBit>>3:])<<(k.InBit&7)>>8]
		for i, word := 0, k.Out[k.OutAt-1]; i < len(run); i++ {
			run[i] = word
		}
		k.InBit, k.OutAt = k.InBit+8, k.OutAt+len(run)
	}
}

// plainWordsGo returns the length of the run's code if that is what stopped it.
func (k *WordCodes) plainWordsGo() int {
	in, out, bit, at := k.In, k.Out, k.InBit, k.OutAt
	for at <= k.outLimit && bit>>3 <= len(in)-wordInMargin {
		bits := binary.BigEndian.Uint64(in[bit>>3:]) << (bit & 7)
		for range wordsInRound {
			length := uint(k.LengthOf[bits>>(64-WordPrefixBits)])
			rank := bits>>(-length&63) + k.RankBias[length&63]
			if length == 0 || rank == k.RunRank {
				k.InBit, k.OutAt = bit, at
				return int(length)
			}
			out[at] = k.Words[rank]
			at, bit, bits = at+1, bit+int(length), bits<<(length&63)
		}
	}
	k.InBit, k.OutAt = bit, at
	return 0
}
