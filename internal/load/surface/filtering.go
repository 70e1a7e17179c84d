package surface

// Filtering says which passes a pixel filter has averaged across edges. Normals that it left short
// do not count: [Image.Orient] has mended those.
type Filtering struct{ Depth, Normals bool }

// tally counts the edges that could show a filter, and those that do.
type tally struct{ seen, blurred int }

func (t *tally) add(blurred bool) {
	t.seen++
	if blurred {
		t.blurred++
	}
}

func (t tally) above(share float64) bool {
	const enough = 12
	return t.blurred >= enough && float64(t.blurred) > share*float64(t.seen)
}

// survey looks at the silhouettes along some lines.
type survey struct {
	*slopes
	normal          [3][]float32
	depths, normals tally
}

// Filtering looks at the silhouettes that a few dozen rows and columns cross. The normals are unit vectors.
func (m *Image) Filtering(normal [3][]float32) Filtering {
	const pixelsToVisit = 48000
	lines := min(max(pixelsToVisit/(m.W+m.H), 8), 64)
	s := survey{slopes: m.slopes(), normal: normal}
	for n := range min(lines, m.H) {
		across, _ := s.lines(0, (2*n+1)*m.H/(2*min(lines, m.H)))
		s.walk(across)
	}
	for n := range min(lines, m.W) {
		_, down := s.lines((2*n+1)*m.W/(2*min(lines, m.W)), 0)
		s.walk(down)
	}
	return Filtering{Depth: s.depths.above(0.5), Normals: s.normals.above(0.35)}
}

// walk follows a line from its start, and judges each gap between stretches of surface or background.
func (s *survey) walk(l line) {
	start, length := l.index, l.after+1
	last := -widestRim - 2 // the last pixel of the stretch before
	for at := 1; at < length-1; at++ {
		l.index, l.before, l.after = start+at*l.stride, at, length-1-at
		l.z = s.Depth[l.index]
		if empty := l.z+s.Depth[l.index-l.stride]+s.Depth[l.index+l.stride] == 0; !empty && !s.level(&l, 0) {
			continue
		}
		if gap := at - last - 2; gap >= 0 && gap <= widestRim {
			s.judge(start+last*l.stride, l.index-l.stride, &l)
		}
		last = at + 1
	}
}

// judge takes the indices of the pixels at which two stretches of at least three end.
func (s *survey) judge(last, first int, l *line) {
	a, b := min(s.Depth[last], s.Depth[first]), max(s.Depth[last], s.Depth[first])
	jump := 4*steepestSlope*l.pixel*(b*s.Perspective+s.Orthographic) + 4*s.Step.At(b)
	if b == 0 || a > 0 && b-a <= jump {
		return
	}
	floating := false
	for between := last + l.stride; between < first; between += l.stride {
		floating = floating || floats(s.Depth[between], a, b)
	}
	s.depths.add(floating)
	if a > 0 && last+l.stride == first {
		s.judgeNormal(last, -l.stride)
		s.judgeNormal(first, l.stride)
	}
}

// judgeNormal looks for a normal that turns at the very edge of a flat surface.
func (s *survey) judgeNormal(edge, inward int) {
	const flat, turned = 0.9999, 0.998
	cosine := func(i, j int) float32 {
		return s.normal[0][i]*s.normal[0][j] + s.normal[1][i]*s.normal[1][j] + s.normal[2][i]*s.normal[2][j]
	}
	if cosine(edge+inward, edge+2*inward) > flat {
		s.normals.add(cosine(edge, edge+inward) < turned)
	}
}

// floats reports whether depth z is far from both sides of a jump from a, which may be background, to b.
func floats(z, a, b float32) bool {
	if a == 0 {
		return z > 0 && (z < 0.9*b || z > 4*b)
	}
	return z > a+0.1*(b-a) && z < b-0.1*(b-a)
}
