package analytic

import (
	"cmp"
	"math"

	"github.com/ssao/ssao/camera"
)

// Sphere is a solid ball.
type Sphere struct {
	Center camera.Vec3
	Radius float64
}

// Occlusion implements [Shape]. It is the form factor of a sphere, as in Quílez's "sphere ambient occlusion".
func (s Sphere) Occlusion(p, n camera.Vec3) float64 {
	toCenter := s.Center.Sub(p)
	distance := toCenter.Length()
	switch {
	case s.Radius <= 0:
		return 0
	case distance == 0, distance < s.Radius-onSurface*(s.Radius+p.Length()):
		return 1
	}
	sine, height := min(s.Radius/distance, 1), n.Dot(toCenter)/distance
	switch {
	case height >= sine:
		return clampUnit(height * sine * sine)
	case height <= -sine:
		return 0
	}
	// The horizon cuts the silhouette circle along a chord of half-length cut. The outline is the arc of
	// the circle above the chord, and the arc of the horizon between its ends.
	cosine, cut := math.Sqrt(1-sine*sine), math.Sqrt(sine*sine-height*height)
	circle := height*sine*sine*math.Atan2(cut, -height*cosine) - cosine*cut
	return clampUnit((circle + math.Atan2(cut, cosine)) / math.Pi)
}

// Hides reports whether s wholly hides other from p. It never calls a visible sphere hidden. It is
// false when other reaches in front of the plane of s's silhouette, and when p is inside either.
func (s Sphere) Hides(other Sphere, p camera.Vec3) bool {
	toBlocker, toOther := s.Center.Sub(p), other.Center.Sub(p)
	blockerDistance, otherDistance := toBlocker.Length(), toOther.Length()
	// k1 and k2 are the sines of the angular radii, and k the cosine of the angle between the centres.
	k1, k2 := s.Radius/blockerDistance, other.Radius/otherDistance
	k := toBlocker.Dot(toOther) / (blockerDistance * otherDistance)
	insideCone := k2 < k1 && k1 <= 1 && k >= k1*k2 && k1*k1+k2*k2 >= 1-k*k+2*k*k1*k2
	behindPlane := k*otherDistance-other.Radius >= blockerDistance*(1-k1*k1)
	return insideCone && behindPlane
}

// Bounds implements [Shape].
func (s Sphere) Bounds() Sphere { return s }

func (s Sphere) validate() error {
	return cmp.Or(checkNumbers("center", -maxLength, s.Center[:]...), checkNumbers("radius", 0, s.Radius))
}
