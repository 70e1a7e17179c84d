package deflate

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/klauspost/compress/zlib"

	"github.com/ssao/ssao/internal/cpu"
)

// mixed has noise of some skew, runs, and repeats from near and far.
func mixed(seed uint64, size int) []byte {
	random := rand.New(rand.NewPCG(seed, 0))
	b, spread := []byte{0}, float64(int(1)<<(seed%9))
	for len(b) < size {
		length, kind := 1+random.IntN(1<<random.IntN(10)), random.IntN(4)
		distance := 1 + random.IntN(min(len(b), 1<<random.IntN(16)))
		for range length {
			switch {
			case kind == 0 && seed%5 > 0:
				b = append(b, b[len(b)-1])
			case kind == 1 && seed%5 > 1:
				b = append(b, b[len(b)-distance])
			default:
				b = append(b, byte(int(random.ExpFloat64()*spread)))
			}
		}
	}
	return b[:size]
}

func eachInput(do func(plain []byte)) {
	sizes := []int{0, 1, 2, 17, 40, 300, 2047, 2048, 9000, 2*largestBlock - 1, 2 * largestBlock}
	if testing.Short() {
		sizes = sizes[:9]
	}
	for _, size := range sizes {
		do(make([]byte, size))
		for seed := range uint64(10) {
			do(mixed(seed+uint64(size), size))
		}
	}
}

func oracleDeflate(t testing.TB, plain []byte, level int) []byte {
	var out bytes.Buffer
	w, err := zlib.NewWriterLevel(&out, level)
	if err != nil {
		t.Fatal(err)
	}
	_, err = w.Write(plain)
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func oracleInflate(stream []byte) ([]byte, error) {
	r, err := zlib.NewReader(bytes.NewReader(stream))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(r)
}

// onEachPath runs do with the Go twins, and with the vector kernels where there are any.
func onEachPath(do func()) {
	defer func(was cpu.Path) { cpu.Default = was }(cpu.Default)
	for _, cpu.Default = range slices.Compact([]cpu.Path{cpu.Portable, cpu.Default}) {
		do()
	}
}

func TestInflateUndoesTheOracle(t *testing.T) {
	var f Inflater
	eachInput(func(plain []byte) {
		for _, level := range []int{zlib.NoCompression, zlib.HuffmanOnly, 1, 7} {
			stream := oracleDeflate(t, plain, level)
			onEachPath(func() {
				got := make([]byte, len(plain))
				if err := f.Inflate(got, stream); err != nil || !bytes.Equal(got, plain) {
					t.Fatalf("%d bytes at level %d: wrong; error %v", len(plain), level, err)
				}
			})
		}
	})
}

func TestTheOracleUndoesDeflate(t *testing.T) {
	var d Deflater
	eachInput(func(plain []byte) {
		stream := d.Append([]byte("kept"), plain)
		got, err := oracleInflate(bytes.TrimPrefix(stream, []byte("kept")))
		if err != nil || !bytes.Equal(got, plain) {
			t.Fatalf("%d bytes: wrong; error %v", len(plain), err)
		}
		if other := len(oracleDeflate(t, plain, zlib.HuffmanOnly)); len(stream) > other+other/50+100 {
			t.Errorf("%d bytes became %d, and %d with Huffman codes alone", len(plain), len(stream), other)
		}
	})
}

func TestInflateWantsTheExactSizeAndChecksum(t *testing.T) {
	var f Inflater
	plain := mixed(4, 3000)
	for _, level := range []int{zlib.NoCompression, 7} {
		stream := oracleDeflate(t, plain, level)
		spoilt := slices.Clone(stream)
		spoilt[len(spoilt)-1]++
		for want, err := range map[error]error{
			errLong:     f.Inflate(make([]byte, len(plain)-1), stream),
			errShort:    f.Inflate(make([]byte, len(plain)+1), stream),
			errChecksum: f.Inflate(make([]byte, len(plain)), spoilt),
		} {
			if !errors.Is(err, want) {
				t.Errorf("got %v, want %v", err, want)
			}
		}
		for size := range stream {
			if err := f.Inflate(make([]byte, len(plain)), stream[:size]); !errors.Is(err, errShort) {
				t.Fatalf("cut to %d bytes: %v", size, err)
			}
		}
	}
}

// FuzzInflate overlooks a wrong checksum, which would otherwise hide nearly every change.
func FuzzInflate(f *testing.F) {
	for seed := range uint64(20) {
		f.Add(oracleDeflate(f, mixed(seed, int(seed*seed*4)), int(seed%10))[2:])
	}
	var inflater Inflater
	f.Fuzz(func(t *testing.T, body []byte) {
		stream := slices.Concat([]byte{0x78, 0x01}, body, make([]byte, 32))
		want, wantErr := oracleInflate(stream)
		valid := wantErr == nil || errors.Is(wantErr, zlib.ErrChecksum)
		onEachPath(func() {
			const fence = "fence"
			space := append(make([]byte, len(want)), fence...)
			err := inflater.Inflate(space[:len(want)], stream)
			if valid != (err == nil || errors.Is(err, errChecksum)) || valid && !bytes.Equal(space[:len(want)], want) {
				t.Fatalf("got error %v and the oracle %v, or other bytes", err, wantErr)
			}
			if string(space[len(want):]) != fence {
				t.Fatal("wrote past the end")
			}
		})
	})
}

func FuzzDeflate(f *testing.F) {
	for seed := range uint64(10) {
		f.Add(mixed(seed, int(seed*300)))
	}
	var d Deflater
	f.Fuzz(func(t *testing.T, plain []byte) {
		if got, err := oracleInflate(d.Append(nil, plain)); err != nil || !bytes.Equal(got, plain) {
			t.Fatalf("wrong; error %v", err)
		}
	})
}

func BenchmarkInflate(b *testing.B) {
	plain := mixed(7, 1<<18)
	stream := oracleDeflate(b, plain, 4)
	var f Inflater
	for name, inflate := range map[string]func() error{
		"ours":      func() error { return f.Inflate(plain, stream) },
		"streaming": func() error { _, err := oracleInflate(stream); return err },
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(plain)))
			for b.Loop() {
				if err := inflate(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
