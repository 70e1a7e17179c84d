package block

import (
	"math/bits"

	"github.com/ssao/ssao/internal/codec/bytekernel"
)

// wavelet is PIZ's two-dimensional Haar transform of one channel, in place. The two words of a 32-bit
// value are transformed apart.
type wavelet struct {
	haar          bytekernel.Haar
	words         []uint16
	width, height int
	parts         int // words in a value
}

func newWavelet(words []uint16, p plane, largest int) wavelet {
	const signedBits = 14 // two levels of differences fit in 16 bits
	return wavelet{bytekernel.NewHaar(largest >= 1<<signedBits), words, p.width, p.height, p.Type.Size() / 2}
}

func (w wavelet) levels() int { return bits.Len(uint(min(w.width, w.height))) - 1 }

func (w wavelet) line(y int) []uint16 { return w.words[y*w.width*w.parts:][:w.width*w.parts] }

func (w wavelet) forward() {
	for level := range w.levels() {
		squares := bytekernel.NewHaarSquares(w.haar, w.parts, w.parts<<level)
		w.transform(1<<level, squares.Split, w.haar.Split)
	}
}

func (w wavelet) inverse() {
	for level := w.levels() - 1; level >= 0; level-- {
		squares := bytekernel.NewHaarSquares(w.haar, w.parts, w.parts<<level)
		w.transform(1<<level, squares.Join, w.haar.Join)
	}
}

// transform works on every step-th value of every step-th line, in squares of four. A column or a line
// left over is transformed in one direction only.
func (w wavelet) transform(step int, squares func(top, bottom []uint16), pair func(a, b uint16) (uint16, uint16)) {
	reach, paired := step*w.parts, w.width&^(2*step-1)*w.parts
	y := 0
	for ; y+2*step <= w.height; y += 2 * step {
		top, bottom := w.line(y), w.line(y+step)
		squares(top[:paired], bottom[:paired])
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
