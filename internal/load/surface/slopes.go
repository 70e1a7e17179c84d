package surface

import (
	"math"

	"github.com/ssao/ssao/internal/geom"
)

// Slopes measures how depth changes round a pixel. It works on rise: how far a neighbour stands
// toward the camera, in a form that is linear across any plane. That is z/neighbour − 1 in
// perspective and z − neighbour otherwise, so a rise over a pixel's size at scale 1 is a true slope.
type Slopes struct {
	*Image
	geom.Lens
}

// Slopes returns the measurer of m.
func (m *Image) Slopes() *Slopes { return &Slopes{m, geom.LensOf(m.Camera)} }

// Line is the pixels of one row or column, seen from one of them.
type Line struct {
	Index, Stride int
	Before, After int // how many pixels lie on each side
	Z             float32
	Pixel         float32 // its size at scale 1
}

// Lines returns the row and the column through a pixel.
func (s *Slopes) Lines(x, y int) (across, down Line) {
	i := y*s.W + x
	return Line{i, 1, x, s.W - 1 - x, s.Depth[i], s.DX}, Line{i, s.W, y, s.H - 1 - y, s.Depth[i], -s.DY}
}

var nothing = float32(math.NaN())

// Rise is NaN for a neighbour that is background or off the image.
func (s *Slopes) Rise(l *Line, offset int) float32 {
	if offset < -l.Before || offset > l.After {
		return nothing
	}
	i := l.Index + offset*l.Stride
	z := s.Depth[i]
	for _, layer := range s.Others {
		if other := layer[i]; other > 0 && (z == 0 || geom.Abs(other-l.Z) < geom.Abs(z-l.Z)) {
			z = other
		}
	}
	switch {
	case z == 0:
		return nothing
	case s.Orthographic != 0:
		return l.Z - z
	}
	return (l.Z - z) / z
}

// Noise is the storage step at depth z, as a rise.
func (s *Slopes) Noise(z float32) float32 { return s.Step.At(z) / (z*s.Perspective + s.Orthographic) }

// Normal is the unit normal that depth implies at a pixel that is not background.
func (s *Slopes) Normal(x, y int) (nx, ny, nz float32) {
	across, down := s.Lines(x, y)
	noise := s.Noise(across.Z)
	right, up := s.slope(&across, noise)/s.DX, s.slope(&down, noise)/s.DY
	nz = 1 - s.Perspective*(right*(s.X0+float32(x)*s.DX)+up*(s.Y0+float32(y)*s.DY))
	if length := geom.Sqrt(right*right + up*up + nz*nz); length > 0 && length < math.MaxFloat32 {
		return -right / length, -up / length, nz / length
	}
	return 0, 0, 1
}

const (
	// A run of reach pixels is long enough when it spans this many storage steps sideways.
	stepsSpanned = 12
	longestReach = 32
	// A line is straight when its slope changes by less than this from one pixel to the next.
	gentleBend = 0.1
	// It is flat when the change is less than this.
	slightBend = 0.03
	// Past this slope, a neighbour with nothing to back it is taken for another surface.
	SteepestSlope = 8
)

// reachFor is how many pixels to each side it takes for a slope to show through storage noise.
func reachFor(noise, pixel float32) int {
	if reach := stepsSpanned * noise / pixel; reach < longestReach {
		return int(reach)
	}
	return longestReach
}

// slope is the rise per pixel along a line. Coarsely stored depth needs a long run of pixels; it takes
// the longest that is straight, centred if it can be and otherwise to one side of an edge.
func (s *Slopes) slope(l *Line, noise float32) float32 {
	for reach := reachFor(noise, l.Pixel); reach > 1; reach /= 2 {
		behind, ahead := s.Rise(l, -reach), s.Rise(l, reach)
		straight := func(middle, end float32) bool { return geom.Abs(end-2*middle) <= 1.5*noise }
		half := reach / 2
		even := float32(reach) / float32(2*half)
		behindStraight, aheadStraight := straight(s.Rise(l, -half)*even, behind), straight(s.Rise(l, half)*even, ahead)
		switch {
		case behindStraight && aheadStraight && geom.Abs(ahead+behind) <= 2*noise+gentleBend*l.Pixel*float32(reach):
			return (ahead - behind) / float32(2*reach)
		case behindStraight && straight(behind, s.Rise(l, -2*reach)) && !aheadStraight:
			return -behind / float32(reach)
		case aheadStraight && straight(ahead, s.Rise(l, 2*reach)) && !behindStraight:
			return ahead / float32(reach)
		}
	}
	return s.nearSlope(l, noise)
}

// nearSlope takes the slope from the side whose two pixels best predict this one, or from both.
func (s *Slopes) nearSlope(l *Line, noise float32) float32 {
	behind, ahead := s.Rise(l, -1), s.Rise(l, 1)
	if geom.Abs(ahead+behind) <= noise+gentleBend*l.Pixel {
		return (ahead - behind) / 2
	}
	missBehind, missAhead := miss(behind, s.Rise(l, -2), l.Pixel), miss(ahead, s.Rise(l, 2), l.Pixel)
	switch {
	case min(missBehind, missAhead) == math.MaxFloat32:
		if geom.Abs(ahead+behind) < geom.Abs(ahead-behind)/2 {
			return (ahead - behind) / 2 // steep and rough, like a far floor sampled off centre
		}
		return 0
	case max(missBehind, missAhead) < 2*min(missBehind, missAhead) && geom.Abs(ahead+behind) < 2*min(missBehind, missAhead):
		return (ahead - behind) / 2 // evenly curved
	case missBehind < missAhead:
		return -behind
	}
	return ahead
}

// miss is how badly two neighbours on one side predict the pixel, and the largest float32 if the
// nearer is not on its surface.
func miss(near, far, pixel float32) float32 {
	bend := geom.Abs(far - 2*near)
	if bend <= geom.Abs(near)/2 {
		return bend
	}
	if geom.Abs(near) <= SteepestSlope*pixel {
		// A surface two pixels wide still beats a jump.
		if narrow := geom.Abs(near) + pixel; !(bend < narrow) {
			return narrow
		}
		return bend
	}
	return math.MaxFloat32
}

// Smooth reports whether a pixel is clear of edges and creases, as far out as its slope is measured.
func (s *Slopes) Smooth(x, y int) bool {
	across, down := s.Lines(x, y)
	noise := s.Noise(across.Z)
	if across.Z == 0 {
		return false
	}
	reach := reachFor(noise, across.Pixel)
	for near := max(reach, 1); near > 0; near /= 2 {
		if !s.smooth(&across, near, 2*noise) || !s.smooth(&down, near, 2*noise) {
			return false
		}
	}
	return reach < longestReach
}

func (s *Slopes) smooth(l *Line, reach int, noise float32) bool {
	return geom.Abs(s.Rise(l, -reach)+s.Rise(l, reach)) <= noise+gentleBend*l.Pixel
}

// BetterThanFiltered reports whether the normal that depth implies beats a stored one that a filter
// has mixed. It does at an edge or a crease, if one surface leads up to it both across and down.
func (s *Slopes) BetterThanFiltered(x, y int) bool {
	across, down := s.Lines(x, y)
	noise := 2 * s.Noise(across.Z)
	smoothAcross, smoothDown := s.smooth(&across, 1, noise), s.smooth(&down, 1, noise)
	if smoothAcross && smoothDown {
		return false
	}
	for _, d := range [...][2]int{{-1, -1}, {1, -1}, {-1, 1}, {1, 1}} {
		if (smoothAcross || s.leadsUp(&across, d[0], noise)) && (smoothDown || s.leadsUp(&down, d[1], noise)) {
			// At a box's corner the two may be different faces. The pixel between them tells.
			diagonal := Line{Index: across.Index, Stride: d[1]*s.W + d[0], After: 1, Z: across.Z}
			sideways, upright := s.Rise(&across, d[0]), s.Rise(&down, d[1])
			if geom.Abs(s.Rise(&diagonal, 1)-sideways-upright) <= noise+gentleBend*across.Pixel+(geom.Abs(sideways)+geom.Abs(upright))/3 {
				return true
			}
		}
	}
	return false
}

// leadsUp reports whether the two pixels on one side lie on the surface of a line's own.
func (s *Slopes) leadsUp(l *Line, side int, noise float32) bool {
	near := s.Rise(l, side)
	bend := geom.Abs(s.Rise(l, 2*side) - 2*near)
	if silhouette := geom.Abs(s.Rise(l, -side)) > 2*(geom.Abs(near)+l.Pixel); silhouette {
		return bend <= noise+gentleBend*l.Pixel+geom.Abs(near)*0.6 // surfaces curve away there
	}
	return bend <= noise+slightBend*(l.Pixel+geom.Abs(near))
}
