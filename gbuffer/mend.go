package gbuffer

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/ssao/ssao/internal/load/calibrate"
	"github.com/ssao/ssao/internal/load/mend"
)

// Softness is how a frame's picture is blurred and anti-aliased, as its passes showed before [Load] mended
// them. Masks and composites are softened to match.
type Softness mend.Softness

// mending is the loader's state for this stage.
type mending struct {
	found     mend.Findings
	shortfall []uint8        // of the front layer's stored normals
	geometric [][3][]float32 // for each layer
	softness  *mend.Softness
	topValue  bool // the largest integer was taken for background
}

// firstFindings returns what was mended in the sequence's first frame, or nil.
func (l *loader) firstFindings() *mend.Findings {
	if first := l.first(); first != nil {
		return &first.Mending
	}
	return nil
}

// clearTopValue makes background of an integer image's largest value, if that is far and stands apart
// from the others. Depth that runs up to it was clipped there.
func (l *loader) clearTopValue(context.Context) error {
	plain := !declared(l.DepthType) || l.DepthType == DepthPlanar || l.DepthType == DepthRadial
	if l.NoMend || l.depth == nil || l.depth.part().Deep || !plain || l.fit.Reversed != (l.fit.Depth == calibrate.Inverse) {
		return nil
	}
	top := float32(l.depth.kind(0).Max())
	below, _ := slices.BinarySearch(l.storedDepth, .98*top)
	at, _ := slices.BinarySearch(l.storedDepth, top)
	if top == 0 || len(l.storedDepth)-at <= 4*(at-below) {
		return nil
	}
	depth := l.layers[0].Depth
	farthest := slices.Max(depth)
	for i, z := range depth {
		if z == farthest {
			depth[i] = 0
		}
	}
	if l.mending.topValue = true; l.normal != nil {
		l.storedDepth = l.storedDepth[:at] // without normals, the top value is the one sign of normalised depth
	}
	return nil
}

// clearBackdrop makes background of a far plane or a dome.
func (l *loader) clearBackdrop(ctx context.Context) error {
	if l.NoMend {
		return nil
	}
	var expected float64
	if first := l.firstFindings(); first != nil {
		expected = first.Backdrop
	}
	backdrop := mend.FindBackdrop(l.image(0), expected)
	if backdrop == nil {
		return nil
	}
	l.mending.found.Backdrop = float64(backdrop.Depth)
	for n := range l.layers {
		if err := backdrop.Clear(ctx, l.image(n)); err != nil {
			return err
		}
	}
	return nil
}

// newShortfall returns where to record how short the stored normals are, or nil if nothing will look.
func (l *loader) newShortfall() []uint8 {
	if !l.NoMend && !l.main.part().Deep {
		l.mending.shortfall = make([]uint8, l.width()*l.height()) // small pages, of which clean normals touch few
	}
	return l.mending.shortfall
}

// mendLayers mends each layer, and gives normals to those that have none. The front one speaks for the frame.
func (l *loader) mendLayers(ctx context.Context) error {
	for n := range l.layers {
		p := mend.NewPasses(l.image(n), l.layers[n].Normal, l.mending.shortfall)
		p.Deep = l.main.part().Deep
		if n == 0 && p.Sparse() {
			l.warnf("most depths in %s have empty pixels beside them, as a lidar's do, and show no surface to shade; "+
				"fill the gaps first, or project the points into a smaller image", l.main.file.Name)
		}
		var err error
		switch {
		case l.NoMend && p.Normals[0] == nil:
			err = p.RebuildNormals(ctx)
		case l.NoMend:
		case n == 0:
			l.mending.softness, err = p.Mend(ctx, l.firstFindings(), &l.mending.found)
		default:
			_, err = p.Mend(ctx, nil, &mend.Findings{})
		}
		if err != nil {
			return err
		}
		if n == 0 {
			l.step = p.Step
		}
		l.layers[n].Depth, l.layers[n].Normal = p.Depth, p.Normals
		l.mending.geometric = append(l.mending.geometric, p.Geometric)
	}
	l.report.settled.Mending = l.mending.found
	return nil
}

// attachBack gives the front layer its back depth.
func (l *loader) attachBack(ctx context.Context) error {
	if l.back == nil {
		return nil
	}
	l.layers[0].Back = l.back.planes[0]
	return l.image(0).SettleBack(ctx, l.layers[0].Back)
}

// noteMending names what was mended. It gives no figure that would change from frame to frame.
func (l *loader) noteMending() {
	f := l.mending.found
	var mended []string
	add := func(holds bool, what string) {
		if holds {
			mended = append(mended, what)
		}
	}
	add(f.Scattered, "scattered depth was smoothed")
	add(f.Depth, "depth that was filtered across edges was sharpened")
	add(f.ShortNormals || f.UnitNormals, "the mask is anti-aliased as the normals are")
	add(f.Shading, "shading normals do not shade their own surface")
	add(f.Overruled, "normals that belong to another surface, such as glass, were rebuilt")
	add(f.Backdrop > 0, "a far plane or dome is background")
	add(l.mending.topValue, "the largest integer is background")
	if mended != nil {
		l.report.Notes = append(l.report.Notes, fmt.Sprintf("mended: %s (--no-mend turns this off)", strings.Join(mended, "; ")))
	}
}
