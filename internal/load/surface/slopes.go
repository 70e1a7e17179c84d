package surface

import (
	"math"

	"github.com/ssao/ssao/internal/geom"
)

// slopes measures how depth changes round a pixel. It works on rise: how far a neighbour stands
// toward the camera, in a form that is linear across any plane. That is z/neighbour − 1 in
// perspective and z − neighbour otherwise, so a rise over a pixel's size at scale 1 is a true slope.
type slopes struct {
	*Image
	geom.Lens
}

func (m *Image) slopes() *slopes { return &slopes{m, geom.LensOf(m.Camera)} }

// line is the pixels of one row or column, seen from one of them.
type line struct {
	index, stride int
	before, after int // how many pixels lie on each side
	z             float32
	pixel         float32 // its size at scale 1
}

func (s *slopes) lines(x, y int) (across, down line) {
	i := y*s.W + x
	return line{i, 1, x, s.W - 1 - x, s.Depth[i], s.DX}, line{i, s.W, y, s.H - 1 - y, s.Depth[i], -s.DY}
}

var nothing = float32(math.NaN())

// rise is NaN for a neighbour that is background or off the image.
func (s *slopes) rise(l *line, offset int) float32 {
	if offset < -l.before || offset > l.after {
		return nothing
	}
	i := l.index + offset*l.stride
	z := s.Depth[i]
	for _, layer := range s.Others {
		if other := layer[i]; other > 0 && (z == 0 || geom.Abs(other-l.z) < geom.Abs(z-l.z)) {
			z = other
		}
	}
	switch {
	case z == 0:
		return nothing
	case s.Orthographic != 0:
		return l.z - z
	}
	return (l.z - z) / z
}

// noise is the storage step at depth z, as a rise.
func (s *slopes) noise(z float32) float32 { return s.Step.At(z) / (z*s.Perspective + s.Orthographic) }

// normal is the unit normal that depth implies at a pixel that is not background.
func (s *slopes) normal(x, y int) (nx, ny, nz float32) {
	across, down := s.lines(x, y)
	noise := s.noise(across.z)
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
	steepestSlope = 8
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
func (s *slopes) slope(l *line, noise float32) float32 {
	for reach := reachFor(noise, l.pixel); reach > 1; reach /= 2 {
		behind, ahead := s.rise(l, -reach), s.rise(l, reach)
		straight := func(middle, end float32) bool { return geom.Abs(end-2*middle) <= 1.5*noise }
		half := reach / 2
		even := float32(reach) / float32(2*half)
		behindStraight, aheadStraight := straight(s.rise(l, -half)*even, behind), straight(s.rise(l, half)*even, ahead)
		switch {
		case behindStraight && aheadStraight && geom.Abs(ahead+behind) <= 2*noise+gentleBend*l.pixel*float32(reach):
			return (ahead - behind) / float32(2*reach)
		case behindStraight && straight(behind, s.rise(l, -2*reach)) && !aheadStraight:
			return -behind / float32(reach)
		case aheadStraight && straight(ahead, s.rise(l, 2*reach)) && !behindStraight:
			return ahead / float32(reach)
		}
	}
	return s.nearSlope(l, noise)
}

// nearSlope takes the slope from the side whose two pixels best predict this one, or from both.
func (s *slopes) nearSlope(l *line, noise float32) float32 {
	behind, ahead := s.rise(l, -1), s.rise(l, 1)
	if geom.Abs(ahead+behind) <= noise+gentleBend*l.pixel {
		return (ahead - behind) / 2
	}
	missBehind, missAhead := miss(behind, s.rise(l, -2), l.pixel), miss(ahead, s.rise(l, 2), l.pixel)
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
	if geom.Abs(near) <= steepestSlope*pixel {
		// A surface two pixels wide still beats a jump.
		if narrow := geom.Abs(near) + pixel; !(bend < narrow) {
			return narrow
		}
		return bend
	}
	return math.MaxFloat32
}

// betterThanFiltered reports whether the normal that depth implies beats a stored one that a filter
// has mixed. It does at an edge or a crease, if one surface leads up to it both across and down.
func (s *slopes) betterThanFiltered(x, y int) bool {
	across, down := s.lines(x, y)
	noise := 2 * s.noise(across.z)
	smooth := func(l *line) bool { return geom.Abs(s.rise(l, -1)+s.rise(l, 1)) <= noise+gentleBend*l.pixel }
	smoothAcross, smoothDown := smooth(&across), smooth(&down)
	if smoothAcross && smoothDown {
		return false
	}
	for _, d := range [...][2]int{{-1, -1}, {1, -1}, {-1, 1}, {1, 1}} {
		if (smoothAcross || s.leadsUp(&across, d[0], noise)) && (smoothDown || s.leadsUp(&down, d[1], noise)) {
			// At a box's corner the two may be different faces. The pixel between them tells.
			diagonal := line{index: across.index, stride: d[1]*s.W + d[0], after: 1, z: across.z}
			sideways, upright := s.rise(&across, d[0]), s.rise(&down, d[1])
			if geom.Abs(s.rise(&diagonal, 1)-sideways-upright) <= noise+gentleBend*across.pixel+(geom.Abs(sideways)+geom.Abs(upright))/3 {
				return true
			}
		}
	}
	return false
}

// leadsUp reports whether the two pixels on one side lie on the surface of a line's own.
func (s *slopes) leadsUp(l *line, side int, noise float32) bool {
	near := s.rise(l, side)
	bend := geom.Abs(s.rise(l, 2*side) - 2*near)
	if silhouette := geom.Abs(s.rise(l, -side)) > 2*(geom.Abs(near)+l.pixel); silhouette {
		return bend <= noise+gentleBend*l.pixel+geom.Abs(near)*0.6 // surfaces curve away there
	}
	return bend <= noise+slightBend*(l.pixel+geom.Abs(near))
}
