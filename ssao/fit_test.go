package ssao

import (
	"context"
	"flag"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/network"
	"github.com/ssao/ssao/internal/raytrace"
	"github.com/ssao/ssao/internal/rows"
)

var refit = flag.Bool("fit", false, "fit the horizon method to ray tracing again")

const (
	trainingScenes              = 800
	firstHeldOut, heldOutScenes = 1000, 60
	truthWidth, truthHeight     = 160, 90
)

// lesson is a random scene, with its true occlusion at the centre of each square of stride pixels.
type lesson struct {
	g      *gbuffer.GBuffer
	radius float64
	truth  *gbuffer.Plane
	stride int
}

func newLesson(ctx context.Context, seed uint64, rays int) (lesson, error) {
	scene := raytrace.Random(seed)
	// Users try radii far from the one that suits a scene.
	factors := []float64{1, 1, 1, .4, 1, 1, 2.5, 1, 1, .2, 1, 1, 8}
	l := lesson{radius: scene.Radius * factors[seed%uint64(len(factors))], stride: []int{3, 3, 5}[seed%3]}
	sparse, err := scene.Render(ctx, truthWidth, truthHeight, 1)
	if err != nil {
		return l, err
	}
	if l.truth, err = scene.Occlusion(ctx, sparse, l.radius, rays, 1); err != nil {
		return l, err
	}
	if l.g, err = scene.Render(ctx, truthWidth*l.stride, truthHeight*l.stride, 1); err != nil {
		return l, err
	}
	l.g.Color = [3]*gbuffer.Plane{}
	return l, nil
}

func newLessons(t *testing.T, first uint64, count, rays int) []lesson {
	lessons := make([]lesson, count)
	must(t, rows.Try(t.Context(), count, 0, func(_, i int) (err error) {
		lessons[i], err = newLesson(t.Context(), first+uint64(i), rays)
		return err
	}))
	return lessons
}

// occlusionAt returns the truth, if pixel (x, y) has one.
func (l lesson) occlusionAt(x, y int) (float32, bool) {
	if x >= l.g.Depth.W || x%l.stride != l.stride/2 || y%l.stride != l.stride/2 || l.g.Depth.Row(y)[x] == 0 {
		return 0, false
	}
	return 1 - l.truth.Row(y / l.stride)[x/l.stride], true
}

func (l lesson) options(quality Quality) Options {
	o := DefaultOptions()
	o.Method, o.Quality, o.Radius, o.Threads = Horizon, quality, l.radius, 1
	return o
}

// meanError is the mean over the lessons of their RMSE.
func meanError(t *testing.T, lessons []lesson, quality Quality) float64 {
	errors := make([]float64, len(lessons))
	must(t, rows.Try(t.Context(), len(lessons), 0, func(_, i int) error {
		l := lessons[i]
		result, err := Compute(t.Context(), l.g, l.options(quality))
		if err != nil {
			return err
		}
		errors[i] = raytrace.RMSE(l.thin(result.Mask), l.truth, l.thin(l.g.Depth))
		return nil
	}))
	mean := 0.0
	for _, e := range errors {
		mean += e / float64(len(errors))
	}
	return mean
}

// thin keeps the pixels that have a truth.
func (l lesson) thin(p *gbuffer.Plane) *gbuffer.Plane {
	thin := gbuffer.NewPlane(truthWidth, truthHeight)
	for i := range thin.Pix {
		thin.Pix[i] = p.Row(i/truthWidth*l.stride + l.stride/2)[i%truthWidth*l.stride+l.stride/2]
	}
	return thin
}

// TestFitNetworks trains on random scenes, and keeps the networks if they do better on other scenes.
func TestFitNetworks(t *testing.T) {
	if !*refit {
		t.Skip("takes minutes and rewrites fitted/; ask for it with -fit")
	}
	training, heldOut := newLessons(t, 0, trainingScenes, 64), newLessons(t, firstHeldOut, heldOutScenes, 512)
	random := rand.New(rand.NewPCG(1, 1))
	nets := &networks{network.New(thicknessShape, random), network.New(blendShape, random)}
	fitted = func() *networks { return nets }
	report := func(stage string) float64 {
		e := meanError(t, heldOut, Best)
		t.Logf("%s: RMSE %.4f on held-out scenes, %.4f on as many training scenes", stage, e, meanError(t, training[:heldOutScenes], Best))
		return e
	}
	t.Logf("RMSE on held-out scenes is %.4f for draft and %.4f for normal", meanError(t, heldOut, Draft), meanError(t, heldOut, Normal))
	before := report("untrained")
	fitThickness(t, nets.thickness, training, random)
	report("with thickness")
	fitBlend(t, nets.blend, training, random)
	if after := report("with blend"); after >= before {
		t.Fatal("training did not help")
	}
	saveFitted(t)
}

func saveFitted(t *testing.T) {
	for name, net := range map[string]network.Network{"thickness": fitted().thickness, "blend": fitted().blend} {
		data, err := net.Encode()
		must(t, err)
		must(t, os.WriteFile("fitted/"+name+".bin", data, 0o644))
	}
}
