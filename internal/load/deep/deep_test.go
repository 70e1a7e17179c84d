package deep

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

type sample struct{ z, back, alpha, red float32 }

// flatten makes an image whose first pixel holds the samples, with normals of any length along x.
func flatten(t *testing.T, samples ...sample) *Image {
	t.Helper()
	const width = 1000
	s := &Samples{W: width, H: 1, Start: append([]uint32{0}, slices.Repeat([]uint32{uint32(len(samples))}, width)...)}
	zeros := make([]float32, len(samples))
	s.Normal, s.Color = [3][]float32{nil, zeros, zeros}, [3][]float32{nil, zeros, zeros}
	for _, each := range samples {
		s.Depth, s.Back, s.Alpha = append(s.Depth, each.z), append(s.Back, each.back), append(s.Alpha, each.alpha)
		s.Normal[0], s.Color[0] = append(s.Normal[0], each.alpha), append(s.Color[0], each.red)
	}
	img, err := Flatten(t.Context(), s, 2)
	if err != nil {
		t.Fatal(err)
	}
	return img
}

// surfaces lists the first pixel's depth and opacity in each layer.
func surfaces(img *Image) (found []float32) {
	for _, layer := range img.Layers {
		opacity := float32(1)
		if layer.Opacity != nil {
			opacity = layer.Opacity[0]
		}
		found = append(found, layer.Depth[0], opacity)
	}
	return found
}

func TestFlattenSortsJoinsAndDrops(t *testing.T) {
	nan := float32(math.NaN())
	for name, test := range map[string]struct {
		samples []sample
		want    []float32
	}{
		"unsorted":          {[]sample{{z: 9, alpha: 1}, {z: 3, alpha: 0.5}}, []float32{3, 0.5, 9, 1}},
		"hidden":            {[]sample{{z: 3, alpha: 1}, {z: 9, alpha: 1}}, []float32{3, 1, 9, 1}},
		"one surface":       {[]sample{{z: 4, alpha: 0.5}, {z: 4.02, alpha: 1}}, []float32{4.01, 1}},
		"clear or far away": {[]sample{{z: 2}, {z: 3, alpha: nan}, {z: 0, alpha: 1}, {z: 5, alpha: 7}}, []float32{5, 1}},
		"faintest joined": {
			[]sample{{z: 1, alpha: 0.5}, {z: 2, alpha: 0.5}, {z: 3, alpha: 0.5}, {z: 4, alpha: 1e-6}, {z: 5, alpha: 1}},
			[]float32{1, 0.5, 2, 0.5, 3, 0.5, 5, 1},
		},
	} {
		got := surfaces(flatten(t, test.samples...))
		if !slices.EqualFunc(got, test.want, func(a, b float32) bool { return math.Abs(float64(a-b)) < 1e-4 }) {
			t.Errorf("%s: depths and opacities are %v, want %v", name, got, test.want)
		}
	}
}

func TestFlattenKeepsThicknessNormalsAndColour(t *testing.T) {
	img := flatten(t, sample{z: 8, back: 8, alpha: 1, red: 1}, sample{z: 2, back: 3, alpha: 0.25, red: 0.125})
	if img.Layers[0].Back[0] != 3 || img.Layers[1].Back != nil {
		t.Errorf("the backs are %v and %v, want 3 and none", img.Layers[0].Back[0], img.Layers[1].Back)
	}
	if x := img.Layers[0].Normal[0][0]; x != 1 {
		t.Errorf("a premultiplied normal has length %g", x)
	}
	if img.Color[0][0] != 0.875 || img.Alpha[0] != 1 {
		t.Errorf("red is %g and alpha %g, want 0.875 and 1", img.Color[0][0], img.Alpha[0])
	}
}

func TestAnyNumberOfSamplesKeepsOrderAndOpacity(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for n := 1; n < 60; n++ {
		samples, want := make([]sample, n), 1.0
		for i := range samples {
			samples[i] = sample{z: 1 + 9*random.Float32(), alpha: 0.1 * random.Float32()}
			want *= float64(1 - samples[i].alpha)
		}
		found, through := surfaces(flatten(t, samples...)), 1.0
		for i := 0; i < len(found); i += 2 {
			through *= float64(1 - found[i+1])
			if i > 0 && found[i] <= found[i-2] {
				t.Fatalf("the layers are out of order: %v", found)
			}
		}
		if len(found) > 2*MaxLayers || math.Abs(through-want) > 1e-5 {
			t.Fatalf("%d samples that let %g through became %v, which lets %g through", n, want, found, through)
		}
	}
}
