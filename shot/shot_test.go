package shot

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/internal/truth/scenes"
	"github.com/ssao/ssao/ssao"
	"github.com/ssao/ssao/ssao/analytic"
)

const width, height, radius = 128, 72, 1.0

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// stroll backs away from a ball and a box. In frame 4 a tall block stands just outside the picture.
var stroll = scenes.Shot{Move: scenes.Walking(.02, -.12), Set: func() *scenes.Scene {
	s := &scenes.Scene{View: scenes.View{Eye: scenes.Vec{0, -4, 3}, Target: scenes.Vec{0, 0, .3}, FOV: 45}}
	return s.Floor(0).Sphere(scenes.Vec{-.7, 0, .5}, .5).Box(scenes.Vec{.5, .8, .4}, scenes.Vec{.8, .8, .8}).
		Box(scenes.Vec{2.95, -.6, .5}, scenes.Vec{1, 1.6, 1})
}}

// film writes the stroll's frames from 0 into a new working folder, and returns options for them.
func film(t *testing.T, frames int) Options {
	t.Helper()
	t.Chdir(t.TempDir())
	for number := range frames {
		g, err := stroll.At(number).Render(t.Context(), width, height, 0)
		must(t, err)
		as := gbuffer.Output{BitDepth: 32, Names: []string{"Z", "N.X", "N.Y", "N.Z"}}
		must(t, gbuffer.Save(t.Context(), fmt.Sprintf("s.%d.exr", number), as, append([]*gbuffer.Plane{g.Depth}, raytrace.WorldNormals(g)...)...))
	}
	o := Options{Source: gbuffer.Source{Depth: "s.#.exr"}, Occlusion: ssao.DefaultOptions(), Context: 8}
	o.Occlusion.Radius = radius
	return o
}

func run(t *testing.T, o Options, numbers ...int) (results []*Result) {
	t.Helper()
	s, err := Open(o)
	must(t, err)
	for _, number := range numbers {
		f, err := s.Load(t.Context(), number)
		must(t, err)
		r, err := f.Compute(t.Context())
		must(t, err)
		results = append(results, r)
	}
	return results
}

func TestContextAddsWhatIsOffScreen(t *testing.T) {
	o := film(t, 17)
	o.Occlusion.Method, o.Context = ssao.Horizon, 16
	together := run(t, o, 4)[0]
	o.Context = 0
	alone, scene := run(t, o, 4)[0], stroll.At(4)
	g, err := scene.Render(t.Context(), width, height, 0)
	must(t, err)
	truth, err := scene.Occlusion(t.Context(), g, radius, 64, 0)
	must(t, err)
	rightEdgeError := func(r *Result) (sum float64) {
		for i, v := range r.Mask.Pix {
			if i%width > width*7/8 {
				sum += math.Pow(float64(v-truth.Pix[i]), 2)
			}
		}
		return math.Sqrt(sum)
	}
	if with, without := rightEdgeError(together), rightEdgeError(alone); with > without/2 {
		t.Errorf("the error at the edge is %.3f with context, and %.3f without", with, without)
	}
}

func TestAnyChunkGivesTheSameBitsAndReadsFramesOnce(t *testing.T) {
	o, reads := film(t, 12), map[int]int{}
	o.Context, o.Prepare = 5, func(_ context.Context, f *Frame) error {
		reads[f.Number]++
		return nil
	}
	whole := run(t, o, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11)
	for number := range whole {
		if reads[number] != 1 {
			t.Errorf("frame %d was read %d times", number, reads[number])
		}
	}
	if want := []int{0, 2, 3, 5, 6, 8}; !slices.Equal(whole[4].Context, want) {
		t.Errorf("frame 4 used %v, want %v", whole[4].Context, want)
	}
	o.Occlusion.Threads = 1
	numbers := []int{9, 4, 4, 5}
	for i, r := range run(t, o, numbers...) {
		if !slices.Equal(r.Mask.Pix, whole[numbers[i]].Mask.Pix) {
			t.Errorf("frame %d differs", numbers[i])
		}
	}
}

func TestWeightsChangeGentlyAsTheWindowSlides(t *testing.T) {
	s := &Shot{options: Options{Context: 24}}
	for number := range 100 {
		s.onDisk = append(s.onDisk, number-50)
	}
	for target := -20; target < 20; target++ {
		var total, change float64
		for _, number := range append(s.lenders(target), target) {
			now, next := s.weight(number, target), max(s.weight(number, target+1), 0)
			total, change = total+float64(now), change+math.Abs(float64(next-now))
		}
		if lenders := len(s.lenders(target)); change > total/8 || lenders > 11 {
			t.Errorf("from frame %d to the next, %.2f of %.2f changes among %d frames", target, change, total, lenders)
		}
	}
}

func TestAShortShotHasKeysInAnyContext(t *testing.T) {
	s := &Shot{options: Options{Context: 1000}, onDisk: []int{0, 1, 2, 3, 4, 5, 6, 7, 8}}
	if got, want := s.lenders(0), []int{1, 2, 4, 6, 8}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestABadNeighbourIsLeftOutAndFailsAlone(t *testing.T) {
	o := film(t, 4)
	must(t, os.WriteFile("s.2.exr", []byte("junk"), 0o666))
	r := run(t, o, 1)[0]
	if !slices.Equal(r.Context, []int{0, 3}) || len(r.Notes) != 1 || !strings.Contains(r.Notes[0], "leaves out frame 2: s.2.exr") {
		t.Errorf("used %v, with notes %q", r.Context, r.Notes)
	}
	s, err := Open(o)
	must(t, err)
	for number := range 4 {
		if _, err := s.Load(t.Context(), number); (err != nil) != (number == 2) {
			t.Errorf("frame %d: %v", number, err)
		}
	}
}

func TestACancelledLoadLeavesNoTrace(t *testing.T) {
	o := film(t, 3)
	o.Occlusion.Radius = 0
	s, err := Open(o)
	must(t, err)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.Load(cancelled, 2); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	f, err := s.Load(t.Context(), 2)
	must(t, err)
	if want := run(t, o, 0)[0].Radius; f.Radius != want {
		t.Errorf("the radius is %g, want %g", f.Radius, want)
	}
}

func TestAnAntiAliasedFrameAloneIsAsWithoutContext(t *testing.T) {
	o := film(t, 0)
	g, _, err := stroll.At(0).Expose(t.Context(), width, height, raytrace.Flaws{Filter: true}, radius, 0)
	must(t, err)
	as := gbuffer.Output{BitDepth: 32, Names: []string{"Z", "N.X", "N.Y", "N.Z"}}
	must(t, gbuffer.Save(t.Context(), "s.0.exr", as, g.Depth, g.Normal[0], g.Normal[1], g.Normal[2]))
	o.Occlusion.BentNormal = true
	with := run(t, o, 0)[0]
	o.Context = 0
	without := run(t, o, 0)[0]
	o.Source.NoMend = true
	if slices.Equal(run(t, o, 0)[0].Mask.Pix, without.Mask.Pix) {
		t.Error("nothing was anti-aliased")
	}
	if !slices.Equal(with.Mask.Pix, without.Mask.Pix) || !slices.Equal(with.BentNormal[0].Pix, without.BentNormal[0].Pix) {
		t.Error("the results differ")
	}
}

func TestTheLookAndShapesFollowTheContext(t *testing.T) {
	o := film(t, 3)
	plain := run(t, o, 1)[0].Mask
	o.Occlusion.Occluders = &analytic.Scene{}
	must(t, o.Occlusion.Occluders.UnmarshalJSON([]byte(`{"version": 1, "occluders": [{"type": "sphere", "center": [0, 0, -4], "radius": 0.7}]}`)))
	o.Occlusion.Method = ssao.None
	shapes := run(t, o, 1)[0].Mask
	o.Occlusion.Method, o.Occlusion.Invert = ssao.Cone, true
	for i, got := range run(t, o, 1)[0].Mask.Pix {
		if want := 1 - plain.Pix[i]*shapes.Pix[i]; math.Abs(float64(got-want)) > 1e-6 {
			t.Fatalf("pixel %d is %g, want %g", i, got, want)
		}
	}
	if slices.Min(shapes.Pix) > .9 {
		t.Error("the sphere casts nothing")
	}
}

// As the limit falls, frames stop overlapping, then are read again, and at last fail. The mask never changes.
func TestShortMemoryCostsTimeAndNotBits(t *testing.T) {
	o := film(t, 10)
	o.Source.Threads = 1 // each takes memory
	want := run(t, o, 1, 2)[1].Mask.Pix
	var stages []string
	for o.Source.MaxMemory = 400 * width * height; ; o.Source.MaxMemory -= 15 * width * height {
		stage, reads := "free", 0
		o.Wait = func() { stage = "waits" }
		o.Prepare = func(_ context.Context, f *Frame) error {
			if f.Number == 2 {
				reads++
			}
			return nil
		}
		s, err := Open(o)
		must(t, err)
		if _, err = s.Load(t.Context(), 1); errors.Is(err, errCrowded) {
			break
		}
		f, err := s.Load(t.Context(), 2)
		if errors.Is(err, errCrowded) {
			break
		}
		must(t, err)
		r, err := f.Compute(t.Context())
		must(t, err)
		if !slices.Equal(r.Mask.Pix, want) || s.room() < 0 {
			t.Errorf("within %d bytes it leaves %d, or the mask differs: %q", o.Source.MaxMemory, s.room(), r.Notes)
		}
		stages = append(stages, fmt.Sprint(stage, reads))
	}
	if stages = slices.Compact(stages); !slices.Equal(stages, []string{"free1", "waits1", "waits2"}) {
		t.Errorf("went through %q", stages)
	}
}
