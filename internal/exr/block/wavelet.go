package block

import "math/bits"

// wavelet is PIZ's two-dimensional Haar transform of one channel, in place. The two words of a 32-bit
// value are transformed apart.
type wavelet struct {
	words         []uint16
	width, height int
	parts         int  // words in a value
	wide          bool // values need more than 14 bits, so sums and differences wrap
}

func newWavelet(words []uint16, p plane, largest int) wavelet {
	return wavelet{words, p.width, p.height, p.Type.Size() / 2, largest >= 1<<14}
}

// Each level works on every step-th value of every step-th line, in squares of four. A column or a
// line left over is transformed in one direction only.
func (w wavelet) levels() int { return bits.Len(uint(min(w.width, w.height))) - 1 }

func (w wavelet) line(y int) []uint16 { return w.words[y*w.width*w.parts:][:w.width*w.parts] }

func (w wavelet) forward() {
	for level := range w.levels() {
		w.transform(1<<level, w.splitSquares, w.split)
	}
}

func (w wavelet) inverse() {
	for level := w.levels() - 1; level >= 0; level-- {
		w.transform(1<<level, w.joinSquares, w.join)
	}
}

func (w wavelet) transform(step int, squares func(top, bottom []uint16, reach int), pair func(a, b uint16) (uint16, uint16)) {
	reach, paired := step*w.parts, w.width&^(2*step-1)*w.parts
	y := 0
	for ; y+2*step <= w.height; y += 2 * step {
		top, bottom := w.line(y), w.line(y+step)
		squares(top[:paired], bottom[:paired], reach)
		if w.width&step != 0 {
			for i := paired; i < paired+w.parts; i++ {
				top[i], bottom[i] = pair(top[i], bottom[i])
			}
		}
	}
	if w.height&step != 0 {
		last := w.line(y)
		for part := range w.parts {
			for i := part; i < paired; i += 2 * reach {
				last[i], last[i+reach] = pair(last[i], last[i+reach])
			}
		}
	}
}

func (w wavelet) splitSquares(top, bottom []uint16, reach int) {
	for part := range w.parts {
		for i := part; i+reach < len(top); i += 2 * reach {
			a, b := w.split(top[i], top[i+reach])
			c, d := w.split(bottom[i], bottom[i+reach])
			top[i], bottom[i] = w.split(a, c)
			top[i+reach], bottom[i+reach] = w.split(b, d)
		}
	}
}

func (w wavelet) joinSquares(top, bottom []uint16, reach int) {
	for part := range w.parts {
		for i := part; i+reach < len(top); i += 2 * reach {
			a, c := w.join(top[i], bottom[i])
			b, d := w.join(top[i+reach], bottom[i+reach])
			top[i], top[i+reach] = w.join(a, b)
			bottom[i], bottom[i+reach] = w.join(c, d)
		}
	}
}

const middle = 1 << 15

func (w *wavelet) split(a, b uint16) (mean, difference uint16) {
	if w.wide {
		difference = a + middle - b
		return b + difference>>1, difference
	}
	return uint16((int32(int16(a)) + int32(int16(b))) >> 1), a - b
}

func (w *wavelet) join(mean, difference uint16) (a, b uint16) {
	if w.wide {
		b = mean - difference>>1
		return b + difference - middle, b
	}
	b = mean - uint16(int16(difference)>>1)
	return b + difference, b
}
