// Package network runs and trains small fully connected networks with rectified hidden layers.
//
// A batch is stored by feature: feature f of sample i is at [f·Batch + i].
package network

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/kernel"
)

// Batch is the number of samples that pass through a network at once.
const Batch = kernel.FeatureStride

// Shape is the width of each layer, inputs first. The others are multiples of kernel.ProductRows.
type Shape []int

func (s Shape) parameters() (n int) {
	for l := 1; l < len(s); l++ {
		n += s[l] * (s[l-1] + 1)
	}
	return n
}

// Network is a shape and its parameters: each layer's weights, an output at a time, and then its biases.
type Network struct {
	shape      Shape
	parameters []float32
}

// New returns an untrained network, whose outputs are 0.
func New(shape Shape, random *rand.Rand) Network {
	n := Network{shape, make([]float32, shape.parameters())}
	for l := range len(shape) - 2 {
		weights, _ := n.layer(l)
		for i := range weights {
			weights[i] = float32(random.NormFloat64() * math.Sqrt(2/float64(shape[l])))
		}
	}
	return n
}

// Decode reads what Encode wrote.
func Decode(shape Shape, data []byte) (Network, error) {
	n := Network{shape, make([]float32, shape.parameters())}
	if len(data) != 4*len(n.parameters) {
		return n, fmt.Errorf("%d bytes do not fit a network of shape %v", len(data), shape)
	}
	_, err := binary.Decode(data, binary.LittleEndian, n.parameters)
	return n, err
}

// Encode returns the parameters as little-endian float32.
func (n Network) Encode() ([]byte, error) {
	return binary.Append(nil, binary.LittleEndian, n.parameters)
}

func (n Network) layer(l int) (weights, biases []float32) {
	rest := n.parameters[n.shape[:l+1].parameters():]
	inputs, outputs := n.shape[l], n.shape[l+1]
	return rest[:inputs*outputs], rest[inputs*outputs:][:outputs]
}

// Pass holds one batch's values at every layer. It belongs to one goroutine.
type Pass struct {
	network Network
	values  [][]float32
	path    cpu.Path
}

// NewPass returns a pass that uses the vector kernels or the portable ones.
func (n Network) NewPass(path cpu.Path) *Pass {
	return &Pass{n, n.shape.newValues(), path}
}

func (s Shape) newValues() (values [][]float32) {
	for _, width := range s {
		values = append(values, make([]float32, width*Batch))
	}
	return values
}

// Input is a feature's values, to be filled before Run.
func (p *Pass) Input(feature int) *[Batch]float32 { return row(p.values[0], feature) }

// Inputs is all the features' values.
func (p *Pass) Inputs() []float32 { return p.values[0] }

// Output is an output's values after Run.
func (p *Pass) Output(output int) *[Batch]float32 { return row(p.values[len(p.values)-1], output) }

func row(values []float32, i int) *[Batch]float32 { return (*[Batch]float32)(values[i*Batch:]) }

// Run computes the outputs.
func (p *Pass) Run() {
	shape := p.network.shape
	for l := range len(shape) - 1 {
		k := kernel.Product{B: p.values[l], Out: p.values[l+1], Rows: shape[l+1], Terms: shape[l], Columns: Batch}
		k.A, k.Bias = p.network.layer(l)
		if l == len(shape)-2 {
			k.Floor = -math.MaxFloat32
		}
		k.Run(p.path)
	}
}
