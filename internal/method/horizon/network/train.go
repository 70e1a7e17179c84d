package network

import (
	"math"
	"slices"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/kernel"
)

// Trainer changes a network in place by AdamW (Kingma and Ba 2015; Loshchilov and Hutter 2019).
type Trainer struct {
	*Pass
	slopes                     [][]float32 // of the loss, by each of the pass's values
	gradient                   Network
	mean, square               []float32
	steps                      int
	transposed, product, zeros []float32
}

// NewTrainer returns a trainer of n.
func (n Network) NewTrainer() *Trainer {
	count, widest := len(n.parameters), max(slices.Max(n.shape), Batch)
	return &Trainer{
		Pass: n.NewPass(cpu.Default), slopes: n.shape.newValues(), gradient: Network{n.shape, make([]float32, count)},
		mean: make([]float32, count), square: make([]float32, count),
		transposed: make([]float32, widest*widest), product: make([]float32, widest*widest), zeros: make([]float32, widest),
	}
}

// Slope is the derivative of the loss by an output, to be filled between Run and Learn.
func (t *Trainer) Slope(output int) *[Batch]float32 { return row(t.slopes[len(t.slopes)-1], output) }

// Learn adds the batch's gradient to those since the last Step.
func (t *Trainer) Learn() {
	shape := t.network.shape
	for l := len(shape) - 2; l >= 0; l-- {
		inputs, outputs, slopes := shape[l], shape[l+1], t.slopes[l+1]
		weights, biases := t.gradient.layer(l)
		t.multiply(t.product, slopes, t.transpose(t.values[l], inputs, Batch), outputs, Batch, inputs)
		for i := range weights {
			weights[i] += t.product[i]
		}
		for i, slope := range slopes {
			biases[i/Batch] += slope
		}
		if l == 0 {
			return
		}
		weights, _ = t.network.layer(l)
		t.multiply(t.slopes[l], t.transpose(weights, outputs, inputs), slopes, inputs, outputs, Batch)
		for i, value := range t.values[l] {
			// Without a branch, which would be taken at random.
			t.slopes[l][i] *= float32(min(math.Float32bits(value), 1))
		}
	}
}

func (t *Trainer) multiply(out, a, b []float32, rows, terms, columns int) {
	k := kernel.Product{A: a, B: b, Bias: t.zeros, Out: out, Rows: rows, Terms: terms, Columns: columns, Floor: -math.MaxFloat32}
	k.Run(t.path)
}

func (t *Trainer) transpose(m []float32, rows, columns int) []float32 {
	for r := range rows {
		for c, v := range m[r*columns:][:columns] {
			t.transposed[c*rows+r] = v
		}
	}
	return t.transposed
}

// Step moves each parameter by about rate against its gradient, and by rate·decay of itself toward 0.
func (t *Trainer) Step(rate, decay float32) {
	const keepMean, keepSquare = .9, .999
	t.steps++
	unbiased := rate * float32(math.Sqrt(1-math.Pow(keepSquare, float64(t.steps)))/(1-math.Pow(keepMean, float64(t.steps))))
	for i, g := range t.gradient.parameters {
		// The small terms keep an idle unit's moments from becoming subnormal, which is slow.
		t.mean[i] = keepMean*t.mean[i] + (1-keepMean)*g + 1e-25
		t.square[i] = keepSquare*t.square[i] + (1-keepSquare)*g*g + 1e-20
		p := &t.network.parameters[i]
		*p -= unbiased*t.mean[i]/float32(math.Sqrt(float64(t.square[i]))) + rate*decay**p
	}
	clear(t.gradient.parameters)
}
