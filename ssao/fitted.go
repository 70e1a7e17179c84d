package ssao

import (
	_ "embed"
	"math"
	"sync"

	"github.com/ssao/ssao/internal/network"
	"github.com/ssao/ssao/internal/simd"
)

// TestFitNetworks writes these, from the project's own random scenes.
var (
	//go:embed fitted/thickness.bin
	thicknessParameters []byte
	//go:embed fitted/blend.bin
	blendParameters []byte
)

// networks are what best quality adds to the horizon method.
type networks struct{ thickness, blend network.Network }

var fitted = sync.OnceValue(func() *networks {
	decode := func(shape network.Shape, parameters []byte) network.Network {
		n, err := network.Decode(shape, parameters)
		if err != nil {
			panic("ssao: built with stale networks: " + err.Error())
		}
		return n
	}
	return &networks{decode(thicknessShape, thicknessParameters), decode(blendShape, blendParameters)}
})

// learned reports whether the networks are used. They were trained on one opaque layer of unknown thickness.
func (s *scene) learned() bool {
	return s.Method == Horizon && s.Quality == Best && s.Thickness == 0 && s.flat() && s.g.Back == nil
}

// roughLog2 and roughExp2 are exact at powers of two and straight between them.
func roughLog2(x float32) float32 { return float32(int32(math.Float32bits(x)))/(1<<23) - 127 }
func roughExp2(x float32) float32 { return math.Float32frombits(uint32(int32((x + 127) * (1 << 23)))) }

// squash maps every number into −1..1, and is nearly the identity round 0.
func squash(x float32) float32 { return x / (1 + simd.Abs(x)) }
