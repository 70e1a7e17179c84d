package bytekernel

import (
	"bytes"
	"encoding/binary"
	"hash/adler32"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/x448/float16"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/cpu/guard"
)

func randomOf[T uint8 | uint16](t *testing.T, n int, random *rand.Rand) []T {
	values := guard.Slice[T](t, n)
	for i := range values {
		values[i] = T(random.Uint32())
	}
	return values
}

func sameFloatBits(a, b []float32) bool {
	return slices.EqualFunc(a, b, func(x, y float32) bool { return math.Float32bits(x) == math.Float32bits(y) })
}

// onEachPath runs a test of the file codecs' kernels with their twins, and with the assembly if it runs.
func onEachPath(t *testing.T, test func(t *testing.T, random *rand.Rand)) {
	defer func(was cpu.Path) { cpu.Default, guard.Before = was, false }(cpu.Default)
	for _, cpu.Default = range slices.Compact([]cpu.Path{cpu.Portable, cpu.Default}) {
		for _, guard.Before = range []bool{false, true} {
			t.Run("", func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 2))) })
		}
	}
}

// codecLengths has every tail, and more than one piece.
func codecLengths() (lengths []int) {
	for n := range 2*vectorBytes + 3 {
		lengths = append(lengths, n)
	}
	return append(lengths, 1<<16, 2*pieceBytes+37)
}

func TestHalvesAreFloat16s(t *testing.T) {
	onEachPath(t, func(t *testing.T, random *rand.Rand) {
		for _, n := range codecLengths() {
			stored, floats := guard.Slice[byte](t, 2*n), guard.Slice[float32](t, n)
			for i := range n {
				binary.LittleEndian.PutUint16(stored[2*i:], uint16(i*40503)) // odd, so 1<<16 of them are every half
			}
			FloatsFromHalves(floats, stored)
			for i, v := range floats {
				if want := float16.Frombits(uint16(i * 40503)).Float32(); math.Float32bits(v) != math.Float32bits(want) {
					t.Fatalf("half %#x is %v, want %v", uint16(i*40503), v, want)
				}
				floats[i] = math.Float32frombits(math.Float32bits(v) + []uint32{0, 1<<12 - 1, 1 << 12, random.Uint32()}[i/3%4])
			}
			HalvesFromFloats(stored, floats)
			for i, v := range floats {
				if got, want := binary.LittleEndian.Uint16(stored[2*i:]), float16.Fromfloat32(v).Bits(); got != want {
					t.Fatalf("%v is half %#x, want %#x", v, got, want)
				}
			}
		}
	})
}

func TestByteKernelsFollowTheirDefinitions(t *testing.T) {
	onEachPath(t, func(t *testing.T, random *rand.Rand) {
		for _, n := range codecLengths() {
			src, got := randomOf[byte](t, 2*n, random), guard.Slice[byte](t, 2*n)
			want, before := make([]byte, 2*n), byte(128)
			for i := range want {
				v := src[i%n*2+i/n]
				want[i], before = v-before+128, v
			}
			if SplitDifferences(got, src); !bytes.Equal(got, want) {
				t.Fatalf("%d pairs: wrong differences", n)
			}
			SumDifferences(got)
			back := guard.Slice[byte](t, 2*n)
			if Interleave(back, got[:n], got[n:]); !bytes.Equal(back, src) {
				t.Fatalf("%d pairs: not undone", n)
			}
			for _, b := range [][]byte{src[:n], src[n:], bytes.Repeat([]byte{255}, n)} {
				if Adler32(b) != adler32.Checksum(b) {
					t.Fatalf("%d bytes: wrong checksum", n)
				}
			}
		}
	})
}

func TestInverseCosinesFollowTheirDefinition(t *testing.T) {
	basis := func(frequency, at int) float64 {
		if frequency == 0 {
			return math.Sqrt(1.0 / 8)
		}
		return math.Cos(float64((2*at+1)*frequency)*math.Pi/16) / 2
	}
	onEachPath(t, func(t *testing.T, random *rand.Rand) {
		const squares, width = 9, 9 * CosineSide
		terms, stored := make([]float32, 64*squares), guard.Slice[byte](t, 128*squares)
		for i := range terms {
			if random.IntN(squares*squares) < i/64*(i/64) { // from empty to nearly full
				terms[i] = float32(random.IntN(129)-64) / 64
			}
		}
		HalvesFromFloats(stored, terms)
		got, twin := guard.Slice[float32](t, len(terms)), make([]float32, len(terms))
		InverseCosines(got, stored)
		if inverseCosinesGo(twin, stored); !sameFloatBits(got, twin) {
			t.Error("differs from its twin")
		}
		for i, v := range got {
			x, y, want := i%width, i/width, 0.0
			for k, term := range terms[x/8*64:][:64] {
				want += float64(term) * basis(k/8, x%8) * basis(k%8, y)
			}
			if math.Abs(float64(v)-want) > 1e-5 {
				t.Fatalf("(%d, %d) is %v, want %v", x, y, v, want)
			}
		}
	})
}

func TestHaarSquaresJoinWhatTheySplit(t *testing.T) {
	onEachPath(t, func(t *testing.T, random *rand.Rand) {
		for _, shape := range [][2]int{{1, 1}, {1, 2}, {1, 4}, {1, 8}, {2, 2}, {2, 4}, {2, 16}} {
			for groups := range 20 {
				k, n := NewHaarSquares(NewHaar(groups%2 == 0), shape[0], shape[1]), groups*2*shape[1]
				top, bottom := randomOf[uint16](t, n, random), randomOf[uint16](t, n, random)
				want := slices.Concat(top, bottom)
				k.Split(top, bottom)
				if k.Join(top, bottom); !slices.Equal(slices.Concat(top, bottom), want) {
					t.Fatalf("%d groups of shape %v: not undone", groups, shape)
				}
			}
		}
	})
}

// The two decoding loops are given random tables and input. They may stop at different places near an
// end, so the twin is asked to reach wherever the assembly got to.

func TestInflateMatchesItsTwin(t *testing.T) {
	bitsRead := 0
	guard.EachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		k := Inflate{In: randomOf[byte](t, 9*n, random), Out: randomOf[byte](t, 600+41*n, random), InBit: n % 8, OutAt: 500 - 15*n}
		entry := func(least, extra int) uint32 {
			length := 1 + random.IntN(InflateDistanceBits)
			return uint32(least<<16 | length<<8 | length + extra)
		}
		for i := range k.Symbols {
			if k.Symbols[i] = InflateLiteral | random.Uint32N(256)<<8 | 1 + random.Uint32N(InflateSymbolBits); i%4 == 0 {
				k.Symbols[i] = entry(3+random.IntN(70), random.IntN(6))
			}
		}
		for i := range k.Distances {
			k.Distances[i] = entry(1+random.IntN(1<<random.IntN(7)), random.IntN(3))
		}
		k.Symbols[n], k.Distances[n] = InflateStop, InflateStop
		twin := k
		twin.In, twin.Out = slices.Concat(k.In, make([]byte, 64)), slices.Concat(k.Out, make([]byte, 1024))
		k.Run()
		twin.outLimit = k.OutAt
		twin.runGo()
		if twin.OutAt < k.OutAt || !bytes.Equal(k.Out[:k.OutAt], twin.Out[:k.OutAt]) {
			t.Errorf("stopped at %d and its twin at %d, or their bytes differ", k.OutAt, twin.OutAt)
		}
		bitsRead += k.InBit
	})
	if bitsRead < 10000 {
		t.Errorf("only %d bits were read in all", bitsRead)
	}
}

func TestWordCodesMatchTheirTwin(t *testing.T) {
	guard.EachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		k := WordCodes{
			In: randomOf[byte](t, 90+9*n, random), Out: randomOf[uint16](t, 300+n*n*4, random), InBit: n % 8, OutAt: 1,
			Words: randomOf[uint16](t, 1<<16, random), RunRank: 5,
		}
		for i := range k.LengthOf {
			k.LengthOf[i] = uint8(1 + random.IntN(15))
			k.RankBias[i%64] = uint64(i % 3)
		}
		twin := k
		twin.In, twin.Out = slices.Concat(k.In, make([]byte, 64)), slices.Concat(k.Out, make([]uint16, 1024))
		k.Run()
		twin.outLimit = k.OutAt
		twin.runGo()
		if k.OutAt < 20 || twin.OutAt < k.OutAt || !slices.Equal(k.Out[:k.OutAt], twin.Out[:k.OutAt]) {
			t.Errorf("stopped at %d and its twin at %d, or their words differ", k.OutAt, twin.OutAt)
		}
	})
}
