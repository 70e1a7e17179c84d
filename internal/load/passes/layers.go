package passes

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ssao/ssao/internal/codec/raster"
)

// layer is the channels of one part and one view whose names differ only in their suffix.
type layer struct {
	part     int
	view     string
	path     string         // as in ViewLayer.Depth; the part's name if the channels have none in front
	bare     bool           // the channels have no name in front
	suffixes map[string]int // channel indices by lower-case suffix
	// inDepthPart says that the part is named as depth, and photograph that it holds luminance and chroma.
	inDepthPart, photograph bool
}

// layersOf groups a file's channels. A Z with no X beside it is also a layer of its own.
func layersOf(parts []raster.Part) []*layer {
	type key struct {
		part       int
		view, path string
	}
	var layers []*layer
	known := map[key]*layer{}
	for p := range parts {
		part := &parts[p]
		for c, channel := range part.Channels {
			if channel.Subsampled {
				continue
			}
			name, view := withoutView(part, channel.Name)
			path, suffix := split(part, name)
			l := known[key{p, view, path}]
			if l == nil {
				l = &layer{part: p, view: view, path: cmp.Or(path, partPath(part)), bare: path == "", suffixes: map[string]int{}}
				l.inDepthPart = Depth.rank(lastWord(partPath(part))) < plainNames
				l.photograph = path == "" && channelNamed(part, "RY") >= 0 && channelNamed(part, "BY") >= 0
				known[key{p, view, path}] = l
				layers = append(layers, l)
			}
			if _, taken := l.suffixes[suffix]; !taken {
				l.suffixes[suffix] = c
			}
		}
	}
	return layers
}

// split cuts a channel's name into its layer and its lower-case suffix.
func split(part *raster.Part, name string) (path, suffix string) {
	dot := strings.LastIndex(name, ".")
	if suffix = strings.ToLower(name[dot+1:]); isComponent(suffix) {
		return name[:max(dot, 0)], suffix
	}
	// Nx, Ny and Nz make a vector, while Pz alone is a name.
	if last := len(name) - 1; last > 0 && strings.Contains("xyzXYZ", name[last:]) {
		has := func(axis string) bool { return channelNamed(part, name[:last]+axis) >= 0 }
		if has("x") && has("y") && has("z") {
			return name[:last], strings.ToLower(name[last:])
		}
	}
	return name, ""
}

// channelNamed finds a channel, in another letter case if there is no exact match. It is −1 if none.
func channelNamed(part *raster.Part, name string) int {
	if exact := slices.IndexFunc(part.Channels, func(c raster.Channel) bool { return c.Name == name }); exact >= 0 {
		return exact
	}
	return slices.IndexFunc(part.Channels, func(c raster.Channel) bool { return strings.EqualFold(c.Name, name) })
}

// partPath is a part's name without the view or the ".main" that Nuke adds.
func partPath(part *raster.Part) string {
	name := part.Name
	for _, ending := range []string{"." + partView(part), "_" + partView(part), ".main"} {
		name = strings.TrimSuffix(name, ending)
	}
	return name
}

func partView(part *raster.Part) string {
	if view, _ := part.Attribute("view"); len(view.Text) > 0 {
		return view.Text[0]
	}
	return ""
}

// withoutView follows OpenEXR's multi-view rule: the view is a name's last word but one, and a name
// of one word belongs to the first view.
func withoutView(part *raster.Part, name string) (rest, view string) {
	words := strings.Split(name, ".")
	views, _ := part.Attribute("multiView")
	view = partView(part)
	if at := len(words) - 2; at >= 0 && (slices.Contains(views.Text, words[at]) || view != "" && words[at] == view) {
		view = words[at]
		return strings.Join(slices.Delete(words, at, at+1), "."), view
	}
	if view == "" && len(words) == 1 && len(views.Text) > 0 {
		view = views.Text[0]
	}
	return name, view
}

// viewsOf lists a file's views, the default first.
func viewsOf(parts []raster.Part) []string {
	var views []string
	for p := range parts {
		listed, _ := parts[p].Attribute("multiView")
		for _, view := range append(slices.Clone(listed.Text), partView(&parts[p])) {
			if view != "" && !slices.Contains(views, view) {
				views = append(views, view)
			}
		}
	}
	return views
}

// name is the last word of the layer's path, and scope is what comes before it: a view layer, say.
func (l *layer) name() string  { return lastWord(l.path) }
func (l *layer) scope() string { return l.path[:max(strings.LastIndex(l.path, "."), 0)] }

func lastWord(path string) string { return path[strings.LastIndex(path, ".")+1:] }

// find returns the channels with these suffixes, or nil unless it has them all.
func (l *layer) find(suffixes ...string) []int {
	var channels []int
	for _, suffix := range suffixes {
		c, ok := l.suffixes[suffix]
		if !ok {
			return nil
		}
		channels = append(channels, c)
	}
	return channels
}

// channels returns what the layer would give as a pass of this kind, or nil.
func (l *layer) channels(k Kind) []int {
	for _, suffixes := range spellings[k].components {
		if channels := l.find(suffixes...); channels != nil {
			return channels
		}
	}
	if k == Depth && len(l.suffixes) == 1 {
		for _, c := range l.suffixes {
			return []int{c}
		}
	}
	return nil
}

func (l *layer) guessable() bool { return !slices.Contains(neverGuessed, plain(l.name())) }

// rank says how surely the layer is a pass of this kind: the least is best. Depth in a part that is named
// for it beats a Z in any other.
func (l *layer) rank(k Kind) int {
	rank := l.rankByName(k)
	if k == Depth && l.inDepthPart && rank < unranked {
		return rank - plainNames
	}
	return rank
}

func (l *layer) rankByName(k Kind) int {
	if l.channels(k) == nil || !l.guessable() {
		return unranked
	}
	rank := min(k.rank(l.name()), k.rank(l.path))
	if k == Depth && l.find("z") != nil && l.find("x") == nil {
		if l.bare && (l.path == "" || len(l.suffixes) > 1) {
			return 0
		}
		return min(rank, unranked-1)
	}
	if k == Color && l.bare && l.part == 0 && Depth.rank(l.name())+Normal.rank(l.name())+Position.rank(l.name()) == 3*unranked {
		return min(rank, unranked-1)
	}
	return rank
}
