package matte

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/load/passes"
	"github.com/ssao/ssao/internal/parallel"
)

// cryptomatte is one kind of ID in a render, such as objects or materials, as Psyop's specification has it:
// header entries cryptomatte/KEY/name and so on, and layers NAME00, NAME01… that each hold two ranks.
type cryptomatte struct {
	header   map[string]string
	channels map[int][]int // by part: each rank's ID, then its coverage

	manifest manifest
	lost     string // why there is no manifest

	ranks []rank // nil until decoded
}

type rank struct{ ids, coverage []float32 }

func (c *cryptomatte) name() string { return c.header["name"] }

// findCryptomattes lists those of the render, in the order in which names are looked for.
func (r *Reader) findCryptomattes() error {
	if r.crypto != nil {
		return nil
	}
	catalog, scope, err := r.catalog()
	if err != nil {
		return err
	}
	var own, others []*cryptomatte
	for _, header := range cryptomatteHeaders(r.render.Parts()) {
		c := &cryptomatte{header: header, channels: rankChannels(catalog, header["name"])}
		switch {
		case len(c.channels) == 0:
		case scope != "" && strings.HasPrefix(c.name(), scope+"."):
			own = append(own, c)
		default:
			others = append(others, c)
		}
	}
	if r.crypto = own; own == nil {
		r.crypto = others
	}
	if r.crypto == nil {
		return fault(r.render, "it has no Cryptomatte to find objects in; render one into this file, or name a matte's file or channel")
	}
	slices.SortStableFunc(r.crypto, func(a, b *cryptomatte) int { return cmp.Compare(a.precedence(), b.precedence()) })
	for _, c := range r.crypto {
		c.loadManifest(r.render.Name)
	}
	return nil
}

func (c *cryptomatte) precedence() int {
	switch name := strings.ToLower(c.name()); {
	case strings.Contains(name, "object"):
		return 0
	case strings.Contains(name, "material"), strings.Contains(name, "asset"):
		return 2
	}
	return 1
}

// cryptomatteHeaders groups the entries by key. Programs that pass them on may put a prefix in front.
func cryptomatteHeaders(parts []raster.Part) (headers []map[string]string) {
	byKey := map[string]map[string]string{}
	for _, part := range parts {
		for _, a := range part.Attributes {
			_, rest, _ := strings.Cut(a.Name, "cryptomatte/")
			if key, entry, ok := strings.Cut(rest, "/"); ok && len(a.Text) == 1 {
				if byKey[key] == nil {
					byKey[key] = map[string]string{}
				}
				byKey[key][entry] = a.Text[0]
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(byKey)) {
		headers = append(headers, byKey[key])
	}
	return headers
}

func rankChannels(catalog *passes.Catalog, name string) map[int][]int {
	nukeName := strings.NewReplacer(".", "_", " ", "_").Replace(name)
	find := func(level int, suffixes ...string) (passes.Pass, bool) {
		for _, layer := range []string{name, nukeName} {
			for _, suffix := range suffixes {
				if pass, err := catalog.Named(passes.Depth, fmt.Sprintf("%s%02d.%s", layer, level, suffix)); err == nil {
					return pass, true
				}
			}
		}
		return passes.Pass{}, false
	}
	channels := map[int][]int{}
	for rank := 0; ; rank++ {
		suffixes := [2][4]string{{"r", "red", "g", "green"}, {"b", "blue", "a", "alpha"}}[rank%2]
		ids, hasIDs := find(rank/2, suffixes[:2]...)
		coverage, hasCoverage := find(rank/2, suffixes[2:]...)
		if !hasIDs || !hasCoverage || ids.Part != coverage.Part {
			return channels
		}
		channels[ids.Part] = append(channels[ids.Part], ids.Channels[0], coverage.Channels[0])
	}
}

func (c *cryptomatte) loadManifest(image string) {
	var err error
	data, called := []byte(c.header["manifest"]), "its manifest"
	if sidecar := c.header["manif_file"]; sidecar != "" && len(data) == 0 {
		called = fmt.Sprintf("its manifest %.200q", sidecar)
		data, err = readSidecar(image, sidecar)
	}
	if err == nil && len(data) > 0 {
		c.manifest, err = parseManifest(data)
	}
	if err != nil {
		c.lost = fmt.Sprintf("%s cannot be read: %v", called, err)
	} else if len(c.manifest) == 0 {
		c.lost = "it has no manifest"
	}
}

func (r *Reader) decode(ctx context.Context, c *cryptomatte) error {
	if c.ranks != nil {
		return nil
	}
	var ranks []rank
	for _, part := range slices.Sorted(maps.Keys(c.channels)) {
		for pair := range slices.Chunk(c.channels[part], 2) {
			if ids := r.render.Parts()[part].Channels[pair[0]]; ids.Kind != raster.Float {
				return fault(r.render, "its Cryptomatte channel %q is %s, which has lost the IDs; save it as 32-bit float", ids.Name, ids.Kind)
			}
		}
		planes, err := r.planes(ctx, r.render, part, c.channels[part])
		if err != nil {
			return err
		}
		for pair := range slices.Chunk(planes, 2) {
			ranks = append(ranks, rank{pair[0], pair[1]})
		}
	}
	c.ranks = ranks
	return nil
}

func (c *cryptomatte) shows(id objectID) bool {
	return slices.ContainsFunc(c.ranks, func(r rank) bool { return slices.Contains(r.ids, math.Float32frombits(uint32(id))) })
}

// resolve finds the first Cryptomatte that knows a glob: by its manifest, or else by the name's hash in its pixels.
func (r *Reader) resolve(ctx context.Context, glob string) (*cryptomatte, []objectID, error) {
	id, isID := parseID(glob)
	if !isID {
		id = idOfName(glob)
	}
	var names []string
	for _, c := range r.crypto {
		if ids := c.manifest.matching(glob); ids != nil && !isID {
			return c, ids, r.decode(ctx, c)
		}
		names = append(names, c.manifest.names()...)
	}
	for _, c := range r.crypto {
		if err := r.decode(ctx, c); err != nil || c.shows(id) {
			return c, []objectID{id}, err
		}
	}
	switch first := r.crypto[0]; {
	case isID: // it may be out of this frame's view
		return first, nil, nil
	case first.lost == "":
		return nil, nil, fault(r.render, "no object in its Cryptomatte matches %q; the nearest names are %s", glob, nearest(glob, names))
	default:
		return nil, nil, fault(r.render, "no pixel shows an object called exactly %q, and %s; if it is only out of view, use '%s%s'",
			glob, first.lost, ObjectPrefix, id)
	}
}

func (r *Reader) addObjects(ctx context.Context, union []float32, globs []string) error {
	if len(globs) == 0 {
		return nil
	}
	if err := r.findCryptomattes(); err != nil {
		return err
	}
	chosen := map[*cryptomatte][]objectID{}
	for _, glob := range globs {
		c, ids, err := r.resolve(ctx, glob)
		if err != nil {
			return err
		}
		chosen[c] = append(chosen[c], ids...)
	}
	width := r.window.Data.Dx()
	for c, ids := range chosen {
		slices.Sort(ids)
		err := parallel.Each(ctx, r.window.Data.Dy(), r.source.Threads, func(_, y int) {
			unite(union[y*width:], c.coverage(ids, y*width, width))
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// coverage adds up the shares of some sorted IDs, over a run of pixels.
func (c *cryptomatte) coverage(ids []objectID, start, n int) []float32 {
	sum := make([]float32, n)
	for _, r := range c.ranks {
		last, chosen := objectID(0), false // neighbours mostly hold one object
		for x, share := range r.coverage[start:][:n] {
			if id := objectID(math.Float32bits(r.ids[start+x])); id != last {
				_, chosen = slices.BinarySearch(ids, id)
				last = id
			}
			if chosen {
				sum[x] += share
			}
		}
	}
	return sum
}

// HasObjects reports whether the render holds a Cryptomatte.
func (r *Reader) HasObjects() bool { return r.findCryptomattes() == nil }

// ObjectAt returns the matte's name for the object that covers most of a pixel of the planes, or "" if none does.
func (r *Reader) ObjectAt(ctx context.Context, p image.Point) (string, error) {
	if err := r.findCryptomattes(); err != nil {
		return "", err
	}
	c, size := r.crypto[0], r.window.Data.Size()
	if err := r.decode(ctx, c); err != nil || !p.In(image.Rectangle{Max: size}) {
		return "", err
	}
	i := p.Y*size.X + p.X
	top := slices.MaxFunc(c.ranks, func(a, b rank) int { return cmp.Compare(a.coverage[i], b.coverage[i]) })
	if top.ids[i] == 0 || !(top.coverage[i] > 0) {
		return "", nil
	}
	return ObjectPrefix + c.manifest.nameOf(objectID(math.Float32bits(top.ids[i]))), nil
}
