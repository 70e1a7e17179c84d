package horizon

import (
	_ "embed"
	"math/rand/v2"
	"sync"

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
