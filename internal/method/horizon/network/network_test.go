package network

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

var testShape = Shape{4, 16, 8, 4}

func randomNetwork(random *rand.Rand) Network {
	n := New(testShape, random)
	for i := range n.parameters {
		n.parameters[i] = float32(random.NormFloat64() / 2)
	}
	return n
}

func fillInputs(p *Pass, random *rand.Rand) {
	for i := range p.values[0] {
		p.values[0][i] = 2*random.Float32() - 1
	}
}

// slowSum is the sum of output 1 over a batch, in float64.
func slowSum(n Network, inputs []float32) (sum float64) {
	for i := range Batch {
		var values []float64
		for f := range n.shape[0] {
			values = append(values, float64(inputs[f*Batch+i]))
		}
		for l := range len(n.shape) - 1 {
			weights, biases := n.layer(l)
			next := make([]float64, len(biases))
			for o := range next {
				next[o] = float64(biases[o])
				for f, v := range values {
					next[o] += float64(weights[o*len(values)+f]) * v
				}
				if l < len(n.shape)-2 {
					next[o] = max(next[o], 0)
				}
			}
			values = next
		}
		sum += values[1]
	}
	return sum
}

func TestOutputsAndGradientsMatchPlainArithmetic(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	n := randomNetwork(random)
	trainer := n.NewTrainer()
	fillInputs(trainer.Pass, random)
	trainer.Run()
	base, sum := slowSum(n, trainer.values[0]), 0.0
	for i, v := range trainer.Output(1) {
		sum += float64(v)
		trainer.Slope(1)[i] = 1
	}
	if math.Abs(sum-base) > 1e-3 {
		t.Errorf("outputs sum to %g, want %g", sum, base)
	}
	trainer.Learn()
	for i, was := range n.parameters {
		n.parameters[i] += 1e-6
		want := (slowSum(n, trainer.values[0]) - base) / float64(n.parameters[i]-was)
		n.parameters[i] = was
		if got := trainer.gradient.parameters[i]; math.Abs(float64(got)-want) > .01 {
			t.Errorf("parameter %d has gradient %g, want %g", i, got, want)
		}
	}
}

func TestLearnsAProduct(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	trainer := New(testShape, random).NewTrainer()
	var squares float32
	for range 600 {
		fillInputs(trainer.Pass, random)
		trainer.Run()
		squares = 0
		for i, out := range trainer.Output(0) {
			miss := out - trainer.Input(0)[i]*trainer.Input(1)[i]
			trainer.Slope(0)[i], squares = miss, squares+miss*miss/Batch
		}
		trainer.Learn()
		trainer.Step(.01, 0)
	}
	if squares > .01 {
		t.Errorf("the mean square error is %g; an untrained network's is 0.11", squares)
	}
}

func TestEncodingRoundTrips(t *testing.T) {
	n := randomNetwork(rand.New(rand.NewPCG(3, 3)))
	data, err := n.Encode()
	if err != nil {
		t.Fatal(err)
	}
	if back, err := Decode(testShape, data); err != nil || !slices.Equal(back.parameters, n.parameters) {
		t.Errorf("the parameters changed: %v", err)
	}
	if _, err := Decode(Shape{4, 4}, data); err == nil {
		t.Error("parameters of another shape were accepted")
	}
}
