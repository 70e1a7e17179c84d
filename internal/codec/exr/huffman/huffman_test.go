package huffman

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ssao/ssao/internal/cpu"
)

// words has common values, rare ones and runs.
func words(seed uint64, n int) []uint16 {
	random := rand.New(rand.NewPCG(seed, 0))
	var w []uint16
	for len(w) < n {
		word, copies := uint16(int(random.NormFloat64()*float64(int(1)<<random.IntN(1+int(seed%17))))), 1
		if random.IntN(200) == 0 {
			copies = random.IntN(700)
		}
		w = append(w, slices.Repeat([]uint16{word}, copies)...)
	}
	return w[:n]
}

func onEachPath(do func()) {
	defer func(was cpu.Path) { cpu.Default = was }(cpu.Default)
	for _, cpu.Default = range slices.Compact([]cpu.Path{cpu.Portable, cpu.Default}) {
		do()
	}
}

func TestRoundTrip(t *testing.T) {
	var (
		e Encoder
		d Decoder
	)
	for seed, n := range []int{0, 1, 2, 3, 255, 256, 257, 300, 1000, 5000, 5001, 5002, 5003, 5004, 5005, 5006, 100000} {
		want := words(uint64(seed), n)
		stream := e.Append([]byte{9}, want)[1:]
		onEachPath(func() {
			for _, part := range []int{n, n / 2, n / 3} {
				got := make([]uint16, part)
				if err := d.Decode(got, stream, n); err != nil || !slices.Equal(got, want[:part]) {
					t.Errorf("the first %d of %d words are wrong; error %v", part, n, err)
				}
			}
			for _, wrong := range []int{n - 1, n + 1} {
				if wrong > 0 && d.Decode(make([]uint16, wrong), stream, wrong) == nil {
					t.Errorf("%d words passed for %d", n, wrong)
				}
			}
		})
	}
}

// leastCost joins the two lightest weights until one is left.
func leastCost(counts []uint32) (cost uint32) {
	weights := slices.DeleteFunc(slices.Clone(counts), func(n uint32) bool { return n == 0 })
	for len(weights) > 1 {
		slices.Sort(weights)
		weights[1] += weights[0]
		cost, weights = cost+weights[1], weights[1:]
	}
	return cost
}

func TestLengthsAreCompleteAndShortest(t *testing.T) {
	var b Builder
	random := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		counts := []uint32{1, 1}
		for range random.IntN(100) {
			counts = append(counts, random.Uint32N(1<<random.IntN(20)))
		}
		for _, limit := range []int{7, 14, maxLength} {
			lengths, filled, cost := make([]uint8, len(counts)), 0.0, uint32(0)
			b.Lengths(lengths, counts, limit)
			for i, length := range lengths {
				if length > 0 {
					filled, cost = filled+math.Ldexp(1, -int(length)), cost+counts[i]*uint32(length)
				}
			}
			if filled != 1 || int(slices.Max(lengths)) > limit || limit == maxLength && cost != leastCost(counts) {
				t.Fatalf("counts %v, limit %d: lengths %v", counts, limit, lengths)
			}
		}
	}
}

// FuzzDecode compares the vector loop with its twin.
func FuzzDecode(f *testing.F) {
	var e Encoder
	for seed := range uint64(12) {
		f.Add(e.Append(nil, words(seed, int(seed*150))), uint16(seed*150))
	}
	var d Decoder
	f.Fuzz(func(t *testing.T, stream []byte, n uint16) {
		var results [][]uint16
		onEachPath(func() {
			got := make([]uint16, int(n)+1)
			if d.Decode(got[:n], stream, 1<<16) != nil {
				clear(got[:n])
			}
			if results = append(results, got); got[n] != 0 || !slices.Equal(got, results[0]) {
				t.Fatal("the paths differ, or one wrote past the end")
			}
		})
	})
}
