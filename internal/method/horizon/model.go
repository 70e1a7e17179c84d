package horizon

import (
	_ "embed"
	"math"
	"math/rand/v2"
	"sync"

	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/method/horizon/network"
)

// "fit networks" writes these, from the project's own random scenes.
var (
	//go:embed fitted/thickness.bin
	thicknessParameters []byte
	//go:embed fitted/blend.bin
	blendParameters []byte
)

// Model is everything that was fitted to ray tracing.
type Model struct {
	Rule             Rule
	Thickness, Blend network.Network
}

// Untrained returns a model whose networks change nothing yet.
func Untrained(random *rand.Rand) *Model {
	return &Model{fittedRule, network.New(thicknessShape, random), network.New(blendShape, random)}
}

// Fitted returns the model that is built in. It is shared, and must not be changed.
var Fitted = sync.OnceValue(func() *Model {
	decode := func(shape network.Shape, parameters []byte) network.Network {
		n, err := network.Decode(shape, parameters)
		if err != nil {
			panic("ssao: built with stale networks: " + err.Error())
		}
		return n
	}
	return &Model{fittedRule, decode(thicknessShape, thicknessParameters), decode(blendShape, blendParameters)}
})

// learned reports whether the networks are used. They were trained on one opaque layer of unknown thickness.
func (h *horizon) learned() bool {
	return h.networks && h.FixedThickness == 0 && h.Flat() && h.G.Back == nil
}

// roughLog2 and roughExp2 are exact at powers of two and straight between them.
func roughLog2(x float32) float32 { return float32(int32(math.Float32bits(x)))/(1<<23) - 127 }
func roughExp2(x float32) float32 { return math.Float32frombits(uint32(int32((x + 127) * (1 << 23)))) }

// squash maps every number into −1..1, and is nearly the identity round 0.
func squash(x float32) float32 { return x / (1 + geom.Abs(x)) }
