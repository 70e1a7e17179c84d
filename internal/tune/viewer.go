package tune

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"net/url"
	"slices"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/load/matte"
	"github.com/ssao/ssao/internal/picture/sheet"
	"github.com/ssao/ssao/ssao"
)

// viewer makes the pictures. It holds one frame, and what was last computed from it.
type viewer struct {
	Project
	*openFrame
}

type openFrame struct {
	*Frame
	number     int
	mattes     *matte.Reader
	hasObjects bool
	near, far  float32

	exclude, matte namedMatte
	plain          *gbuffer.GBuffer // what the mask is multiplied onto; nil until a view needs it
	plainNotes     []string
	full, reduced  level
}

// namedMatte is a matte that is read again only when its names change.
type namedMatte struct {
	names []string
	plane *gbuffer.Plane
}

func (m *namedMatte) update(ctx context.Context, f *openFrame, names []string) error {
	if slices.Equal(m.names, names) {
		return nil
	}
	plane, err := f.mattes.Union(ctx, matte.OfFrame(names, f.number))
	if err == nil {
		*m = namedMatte{names, plane}
	}
	return err
}

// request is what the page asks to see. A quick answer may be reduced.
type request struct {
	number int
	view   view
	quick  bool
	flags  url.Values
}

// status is the answer.
type status struct {
	Pictures    []picture  `json:"pictures"`
	Reduced     bool       `json:"reduced"`
	Width       int        `json:"width"` // of the display window
	Height      int        `json:"height"`
	PixelAspect float64    `json:"pixelAspect"`
	Depths      [2]float32 `json:"depths"` // nearly the nearest, and nearly the furthest
	HasObjects  bool       `json:"hasObjects"`
	Summary     string     `json:"summary"`
	Notes       []string   `json:"notes"`
	Warnings    []string   `json:"warnings"`
	Command     string     `json:"command"`
	Settings    string     `json:"settings"`
}

// start opens the first frame that can be read, with the mattes that the command line names.
func (v *viewer) start(ctx context.Context) (first error) {
	look, err := v.Parse(v.Flags)
	if err != nil {
		return err
	}
	for _, number := range v.Frames {
		if err = v.open(ctx, number); err == nil {
			_, err = v.options(ctx, look)
			return err
		}
		first = cmp.Or(first, err)
	}
	return first
}

func (v *viewer) open(ctx context.Context, number int) error {
	if v.openFrame != nil && v.number == number {
		return nil
	}
	if !slices.Contains(v.Frames, number) {
		return fmt.Errorf("there is no frame %d", number)
	}
	v.close()
	f, err := v.Load(ctx, number)
	if err != nil {
		return err
	}
	v.openFrame = &openFrame{Frame: f, number: number, mattes: matte.NewReader(f.Source, f.GBuffer)}
	v.hasObjects, v.full = v.mattes.HasObjects(), level{step: 1, g: f.GBuffer}
	_, v.near, v.far = sheet.Depth(decimate(f.GBuffer.Depth, stepFor(f.GBuffer, ssao.Best)))
	return nil
}

func (v *viewer) close() {
	if v.openFrame != nil {
		_ = v.mattes.Close() // it was only read
	}
	v.openFrame = nil
}

// options completes a look's options with what belongs to the frame.
func (f *openFrame) options(ctx context.Context, look *Look) (ssao.Options, error) {
	err := cmp.Or(f.exclude.update(ctx, f, look.Excludes), f.matte.update(ctx, f, look.Mattes))
	o := look.Options
	o.Radius, o.Occluders, o.Voxels, o.Exclude, o.Matte = cmp.Or(o.Radius, f.Radius), f.Occluders, f.Voxels, f.exclude.plane, f.matte.plane
	return o, err
}

func (v *viewer) show(ctx context.Context, r request) (*status, error) {
	look, err := v.Parse(r.flags)
	if err != nil {
		return nil, err
	}
	if err := v.open(ctx, r.number); err != nil {
		return nil, err
	}
	o, err := v.options(ctx, look)
	if err != nil {
		return nil, err
	}
	window := v.GBuffer.Window
	s := &status{
		Width: window.Display.Dx(), Height: window.Display.Dy(), PixelAspect: window.PixelAspect, Depths: [2]float32{v.near, v.far},
		HasObjects: v.hasObjects, Summary: v.Report.Summary(), Notes: v.Report.Notes,
		Warnings: slices.Concat(look.Warnings, v.Report.Warnings), Command: look.Command, Settings: look.Settings,
	}
	l := v.levelFor(r, o, look)
	s.Reduced = l != &v.full
	return s, v.draw(ctx, s, r.view, l, o, look)
}

// levelFor gives a quick picture fewer pixels and no context, unless the full one is as quick.
func (f *openFrame) levelFor(r request, o ssao.Options, look *Look) *level {
	step := stepFor(f.GBuffer, o.Quality)
	small := step == 1 && (look.InContext == nil || f.full.holds(o))
	onlyShaping := r.view == maskView && look.Channels == ssao.Y && f.full.holds(o) && len(f.GBuffer.Depth.Pix) <= quickShapedPixels
	if !r.quick || small || onlyShaping {
		return &f.full
	}
	if f.reduced.step != step {
		f.reduced = level{step: step, g: reduce(f.GBuffer, step)}
	}
	return &f.reduced
}

// pixel is what lies under the pointer.
type pixel struct {
	Depth  float32 `json:"depth"`
	Object string  `json:"object"` // as a matte is named
}

// pixel takes a point measured from the display window's corner.
func (v *viewer) pixel(ctx context.Context, number int, at image.Point) (p pixel, err error) {
	if err := v.open(ctx, number); err != nil {
		return p, err
	}
	g := v.GBuffer
	if at = at.Add(g.Window.Display.Min).Sub(g.Window.Data.Min); !at.In(g.Depth.Bounds()) {
		return p, nil
	}
	if p.Depth = g.Depth.Row(at.Y)[at.X]; v.hasObjects {
		p.Object, err = v.mattes.ObjectAt(ctx, at)
	}
	return p, err
}
