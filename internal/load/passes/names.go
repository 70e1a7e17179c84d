package passes

import (
	"slices"
	"strings"
	"unicode"
)

// Kind is a sort of pass.
type Kind int

// The passes that can be found by name.
const (
	Depth Kind = iota
	Normal
	Position
	Color
)

func (k Kind) String() string { return [...]string{"depth", "normal", "position", "colour"}[k] }

// spelling is what producers call one kind of pass. Names are compared as [plain] leaves them.
type spelling struct {
	// names holds whole layer names, the most trusted group first.
	names [][]string
	// endings match less surely than any name.
	endings []string
	// components holds the channel suffixes that make up the pass, the most trusted set first.
	components [][]string
}

var vector = [][]string{{"x", "y", "z"}, {"r", "g", "b"}, {"red", "green", "blue"}}

// twoChannels repeat the second, since a normal pass has three.
var twoChannels = [][]string{{"x", "y", "y"}, {"r", "g", "g"}, {"red", "green", "green"}}

// These names also say how depth is measured.
var (
	radialNames  = []string{"hitdist", "distance"}
	inverseNames = []string{"disparity"}
)

// spellings is all that is known about producers' names.
var spellings = map[Kind]spelling{
	Depth: {
		names: [][]string{
			{"z"},                     // OpenEXR's own name: Arnold, RenderMan, V-Ray
			{"depth", "zdepth", "pz"}, // Blender, Karma, Nuke, Octane, Mantra
			{"vrayzdepth", "finalimagemovierenderqueueworlddepth", "cameradepth", "depthz", "zbuffer", "dd", "ddy"},
			slices.Concat(radialNames, inverseNames),
		},
		endings:    []string{"depth"},
		components: [][]string{{"z"}, {"v"}, {"t"}, {"r"}, {"red"}, {"x"}, {"y"}}, // Blender writes V, and Mitsuba T
	},
	Normal: {
		names: [][]string{
			{"n", "normal", "normals"}, // Arnold, Blender, pbrt, Redshift, V-Ray
			{"nworld", "worldnormal", "worldnormals", "vraynormals", "shadingnormal", "shadingnormals", "shnormal", "hitn"},
			{"ns", "nn", "nw", "ncam", "norm", "nrm", "nor"},
			{"geometricnormal", "geometricnormals", "geonormal", "ng", "hitng"},
		},
		endings:    []string{"normal", "normals"},
		components: slices.Concat(vector, twoChannels),
	},
	Position: {
		names: [][]string{
			{"p", "position"},
			{"pworld", "worldposition", "positions", "pos", "pw", "pcam", "hitp", "wpp"},
		},
		endings:    []string{"worldposition"},
		components: vector,
	},
	Color: {
		names: [][]string{
			{"", "combined", "rgba", "rgb", "beauty", "c", "ci", "finalimage"},
			{"color", "colour", "image", "main"},
		},
		components: vector[1:],
	},
}

// neverGuessed are layers that only a flag can choose: they look like depth and are not.
var neverGuessed = []string{"ao", "ssao", "occlusion", "ambientocclusion", "mist"}

// plainNames is how many of the ranks of depth's names mean nothing else.
const plainNames = 2

// unranked is worse than any rank.
const unranked = 100

// rank says how surely a layer's name means this kind of pass: 0 is best.
func (k Kind) rank(name string) int {
	s, name := spellings[k], plain(name)
	for rank, names := range s.names {
		if slices.Contains(names, name) {
			return rank
		}
	}
	if slices.ContainsFunc(s.endings, func(ending string) bool { return strings.HasSuffix(name, ending) }) {
		return len(s.names)
	}
	return unranked
}

// plain keeps a name's letters and digits, in lower case.
func plain(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// isComponent reports whether a channel suffix is part of a layer, as X is, and not a name of its own.
func isComponent(suffix string) bool {
	return slices.Contains([]string{"x", "y", "z", "w", "r", "g", "b", "a", "v", "t", "red", "green", "blue", "alpha"}, suffix)
}
