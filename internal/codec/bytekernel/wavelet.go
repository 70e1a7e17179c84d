package bytekernel

// Haar is one step of the wavelet in OpenEXR's PIZ method, which turns two words into their mean and
// their difference.
type Haar struct {
	halfMask uint16 // makes the halving of a difference unsigned
	bias     uint16 // added to a difference
}

// NewHaar makes the signed step, or the wide one that wraps and so takes any 16-bit words.
func NewHaar(wide bool) Haar {
	if wide {
		return Haar{halfMask: 1<<15 - 1, bias: 1 << 15}
	}
	return Haar{halfMask: 1<<16 - 1}
}

func (h Haar) half(difference uint16) uint16 { return uint16(int16(difference)>>1) & h.halfMask }

// Split is the step forward.
func (h Haar) Split(a, b uint16) (mean, difference uint16) {
	difference = a - b + h.bias
	return b + h.half(difference), difference
}

// Join undoes Split.
func (h Haar) Join(mean, difference uint16) (a, b uint16) {
	b = mean - h.half(difference)
	return b + difference - h.bias, b
}

const (
	vectorWords = 2 * lanes
	laneWords   = vectorWords / 2 // a shuffle reaches no further
)

// HaarSquares is one level of the wavelet. Two lines are cut into groups of 2·reach words. A square is
// one of a group's first parts words, the word reach after it, and the two below them.
type HaarSquares struct {
	step         Haar
	parts, reach int

	top, bottom []uint16
	// For each word of a vector: shuffles that fetch its pair's mean and difference, whether it is the
	// first of its pair, and whether it is in a square at all.
	means, differences, first, active [vectorWords]uint16
}

// NewHaarSquares takes powers of two, with parts at most reach.
func NewHaarSquares(step Haar, parts, reach int) HaarSquares {
	k := HaarSquares{step: step, parts: parts, reach: reach}
	shuffle := func(word int) uint16 { return uint16(word%laneWords*0x0202 + 0x0100) }
	for i := range vectorWords {
		k.means[i], k.differences[i] = shuffle(i&^reach), shuffle(i|reach)
		if i&reach == 0 {
			k.first[i] = 1<<16 - 1
		}
		if i&(reach-1) < parts {
			k.active[i] = 1<<16 - 1
		}
	}
	return k
}

// Split transforms along the lines and then between them.
func (k *HaarSquares) Split(top, bottom []uint16) {
	h, reach := k.step, k.reach
	for part := range k.parts {
		for i := part; i+reach < len(top); i += 2 * reach {
			a, b := h.Split(top[i], top[i+reach])
			c, d := h.Split(bottom[i], bottom[i+reach])
			top[i], bottom[i] = h.Split(a, c)
			top[i+reach], bottom[i+reach] = h.Split(b, d)
		}
	}
}

// Join undoes Split.
func (k *HaarSquares) Join(top, bottom []uint16) {
	bottom, done := bottom[:len(top)], 0
	if 2*k.reach <= laneWords {
		done = wholeVectors(len(top), vectorWords)
	}
	if done > 0 {
		k.top, k.bottom = top[:done], bottom
		joinSquaresAVX2(k)
	}
	k.joinGo(top[done:], bottom[done:])
}

func (k *HaarSquares) joinGo(top, bottom []uint16) {
	h, reach := k.step, k.reach
	bottom = bottom[:len(top)]
	for part := range k.parts {
		for i := part; i+reach < len(top); i += 2 * reach {
			a, c := h.Join(top[i], bottom[i])
			b, d := h.Join(top[i+reach], bottom[i+reach])
			top[i], top[i+reach] = h.Join(a, b)
			bottom[i], bottom[i+reach] = h.Join(c, d)
		}
	}
}
