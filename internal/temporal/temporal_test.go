package temporal

import (
	"math"
	"slices"
	"testing"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/truth/scenes"
)

const width, height = 192, 108

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// yard is a few things on a bare floor, which agrees with itself in many wrong poses.
func yard() *scenes.Scene {
	s := &scenes.Scene{View: scenes.View{Eye: scenes.Vec{3, -6, 3}, Target: scenes.Vec{0, 0, .5}, FOV: 45}}
	return s.Floor(0).Sphere(scenes.Vec{-1, 0, .7}, .7).Box(scenes.Vec{1, .5, .6}, scenes.Vec{1, 1.4, 1.2})
}

func plan() *scenes.Scene {
	s := yard()
	s.View.OrthoWidth = 6
	return s
}

// window renders frame 0 and some others. A mask is what paint makes of each point in world space. No view has a pose.
func window(t *testing.T, at func(int) *scenes.Scene, paint func(frame int, p scenes.Vec) float64, others ...int) Window {
	t.Helper()
	w := Window{Weight: 1, Radius: .5}
	for _, number := range append(others, 0) {
		g, err := at(number).Render(t.Context(), width, height, 0)
		must(t, err)
		mask := gbuffer.NewPlane(width, height)
		for i := range mask.Pix {
			mask.Pix[i] = float32(paint(number, worldPoint(g, i)))
		}
		view, err := NewView(t.Context(), number, g, mask, 0)
		must(t, err)
		if w.Target, w.G, w.Mask = view, g, mask; number != 0 {
			w.Others = append(w.Others, Lender{view, 1})
		}
	}
	return w
}

func worldPoint(g *gbuffer.GBuffer, i int) scenes.Vec {
	return g.Camera.WorldFromView.Point(g.Camera.Unproject(float64(i%width)+.5, float64(i/width)+.5, float64(g.Depth.Pix[i])))
}

func white(int, scenes.Vec) float64 { return 1 }

func TestPosesAreFoundFromThePixels(t *testing.T) {
	ball := scenes.RollingBall(scenes.Vec{0, -1.5, .3}, scenes.Vec{.08, 0, 0}, .3)
	for name, shot := range map[string]scenes.Shot{
		"orbit":        {Set: yard, Move: scenes.Orbiting(1)},
		"walk":         {Set: yard, Move: scenes.Walking(.04, .06)},
		"pan":          {Set: yard, Move: scenes.Panning(.7)},
		"orthographic": {Set: plan, Move: scenes.Orbiting(1)},
		"past a ball":  {Set: yard, Move: scenes.Orbiting(1), Actors: ball},
	} {
		w := window(t, shot.At, white, -12, -6, -1, 1, 7, 14)
		placed, err := align(t.Context(), w.Target, w.Others, 0)
		must(t, err)
		for _, n := range placed {
			truth := inverse(*shot.At(n.Number).View.Camera(width, height).WorldFromView).Mul(*w.G.Camera.WorldFromView)
			p := w.G.Camera.Unproject(width/3, height/3, 7)
			if miss := n.fromTarget.Point(p).Sub(truth.Point(p)).Length() / float64(w.Target.pixelSize(7)); n.relation != Aligned || miss > .25 {
				t.Errorf("%s, frame %d: relation %d, and %.2f pixels off", name, n.Number, n.relation, miss)
			}
		}
	}
}

func TestFramesThatAddNothingAreNamed(t *testing.T) {
	cut := func(frame int) *scenes.Scene {
		if frame == 0 {
			return yard()
		}
		s := &scenes.Scene{View: yard().View}
		return s.Floor(0).Box(scenes.Vec{-1, 1, 1}, scenes.Vec{.5, .5, 2}).Sphere(scenes.Vec{.5, -1, .4}, .4)
	}
	sky := func(frame int) *scenes.Scene {
		s := yard()
		s.View.Target[2] += 100 * math.Abs(float64(frame))
		return s
	}
	for want, at := range map[Relation]func(int) *scenes.Scene{
		LockedOff: scenes.Shot{Set: yard, Move: scenes.Orbiting(0)}.At, Zoomed: scenes.Shot{Set: yard, Move: scenes.Zooming(1)}.At,
		Mismatched: cut, Apart: sky,
	} {
		w := window(t, at, white, -1, 2)
		if want == Apart { // only the poses can tell
			w.Target.Pose = w.G.Camera.WorldFromView
			for _, other := range w.Others {
				other.Pose = at(other.Number).View.Camera(width, height).WorldFromView
			}
		}
		mask, relations, err := Steady(t.Context(), w)
		if err != nil || mask != w.Mask || !slices.Equal(relations, []Relation{want, want}) {
			t.Errorf("got %v, %v; want %d twice, and the frame's own mask", relations, err, want)
		}
	}
}

func TestAWrongPoseGivesWayToThePixels(t *testing.T) {
	w := window(t, scenes.Shot{Set: yard, Move: scenes.Walking(.3, .2)}.At, white, 1)
	w.Target.Pose, w.Others[0].Pose = w.G.Camera.WorldFromView, w.G.Camera.WorldFromView
	if _, relations, err := Steady(t.Context(), w); err != nil || relations[0] != Aligned {
		t.Errorf("got %v, %v", relations, err)
	}
}

func TestAMaskThatBelongsToTheSceneIsKept(t *testing.T) {
	paint := func(_ int, p scenes.Vec) float64 { return .5 + .3*math.Sin(p[0]+2*p[2])*math.Exp(-p.Dot(p)/20) }
	for _, set := range []func() *scenes.Scene{yard, plan} {
		w := window(t, scenes.Shot{Set: set, Move: scenes.Orbiting(2)}.At, paint, -5, -1, 1, 6)
		mask, _, err := Steady(t.Context(), w)
		must(t, err)
		for i, want := range w.Mask.Pix {
			if mask == w.Mask || !(math.Abs(float64(mask.Pix[i]-want)) < .03) { // its change over a pixel, which one-sided outlines may show
				t.Fatalf("pixel %d, %d is %g, want %g", i%width, i/width, mask.Pix[i], want)
			}
		}
	}
}

func TestNothingIsBorrowedNearWhatMoves(t *testing.T) {
	start, step := scenes.Vec{.6, -1.8, .3}, scenes.Vec{.15, 0, 0}
	shot := scenes.Shot{Set: yard, Move: scenes.Orbiting(1), Actors: scenes.RollingBall(start, step, .3)}
	// The target's mask is 1 and the others' is 0, so the result is the share that was not borrowed.
	w := window(t, shot.At, func(frame int, _ scenes.Vec) float64 { return float64(1 - min(frame, 1)) }, 7)
	mask, _, err := Steady(t.Context(), w)
	must(t, err)
	near, far := 0, 0
	for i, own := range mask.Pix {
		p := worldPoint(w.G, i)
		switch distance := min(p.Sub(start).Length(), p.Sub(start.Add(step.Scale(7))).Length()); {
		case distance < .55:
			if near++; own < .9 {
				t.Fatalf("pixel %d, %d beside the ball keeps only %g", i%width, i/width, own)
			}
		case distance > 1.5 && own < .5:
			far++
		}
	}
	if near < 100 || far < width*height/2 {
		t.Errorf("%d pixels are near the ball, and only %d far from it borrow", near, far)
	}
}

func TestTinyAndEmptyFramesStandAlone(t *testing.T) {
	for _, size := range [][2]int{{1, 1}, {1, 40}, {40, 2}, {3, 3}, {40, 40}} {
		g, err := (&scenes.Scene{View: yard().View}).Render(t.Context(), size[0], size[1], 0)
		must(t, err)
		w := Window{G: g, Mask: gbuffer.NewPlane(size[0], size[1]), Weight: 1, Radius: 1}
		w.Target, err = NewView(t.Context(), 0, g, w.Mask, 0)
		must(t, err)
		w.Others = window(t, scenes.Shot{Set: yard, Move: scenes.Orbiting(1)}.At, white, 1).Others
		if mask, _, err := Steady(t.Context(), w); err != nil || mask != w.Mask {
			t.Errorf("%v: %v, or another mask", size, err)
		}
	}
}
