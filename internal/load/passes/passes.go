// Package passes finds depth, normals, position and colour among a file's parts and channels.
package passes

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/text"
)

// ErrNotFound is wrapped by the error for a file that lacks the pass.
var ErrNotFound = errors.New("found no")

// Pass is some channels of one part.
type Pass struct {
	Part     int
	Channels []int
	// Scope is what the layer belongs to, such as a Blender view layer.
	Scope string
	// Alpha is the layer's alpha channel, or −1.
	Alpha int
	// Unnamed says that nothing but being alone in its file makes this the pass. Unnamed depth may
	// have three channels: it is depth only if they are not a colour picture.
	Unnamed bool
	// Radial and Inverse say that the name is of such depth.
	Radial, Inverse bool
}

// Catalog is the layers of one view of a file.
type Catalog struct {
	parts  []raster.Part
	layers []*layer
	// View is the view that was chosen, or "" if the file has none.
	View string
}

// New lists the layers of a view, or of the default view if it is "". A file without views serves any.
func New(parts []raster.Part, view string) (*Catalog, error) {
	c := &Catalog{parts: parts}
	if views := viewsOf(parts); len(views) > 0 {
		at := slices.IndexFunc(views, func(v string) bool { return view == "" || strings.EqualFold(v, view) })
		if at < 0 {
			return nil, fmt.Errorf("no view %q; --view can be %s", view, list(views))
		}
		c.View = views[at]
	}
	c.layers = slices.DeleteFunc(layersOf(parts), func(l *layer) bool { return l.view != "" && l.view != c.View })
	return c, nil
}

// Find returns the layer whose name says that it is this kind of pass. Scope, from the depth pass,
// keeps the other passes to its view layer.
func (c *Catalog) Find(k Kind, scope string) (Pass, error) {
	layers := c.layers
	if k != Depth {
		layers = c.within(scope, k)
	}
	if best := bestOf(layers, k); len(best) > 0 {
		return c.only(best, k)
	}
	return Pass{}, c.notFound(k)
}

// FindAlone is Find for a file that was given as this pass: its only layer will do, whatever its name.
func (c *Catalog) FindAlone(k Kind, scope string) (Pass, error) {
	pass, err := c.Find(k, scope)
	if !errors.Is(err, ErrNotFound) {
		return pass, err
	}
	fitting := slices.DeleteFunc(slices.Clone(c.layers), func(l *layer) bool {
		return l.channels(k) == nil && (k != Color || l.find("y") == nil || l.find("x") != nil)
	})
	if len(fitting) != 1 || !fitting[0].guessable() || fitting[0].namedOtherThan(k) {
		return Pass{}, err
	}
	l := fitting[0]
	if l.photograph && k != Color {
		return Pass{}, fmt.Errorf("%w %s pass: it is a colour picture, stored as luminance and chroma", ErrNotFound, k)
	}
	pass = l.pass(k)
	pass.Unnamed = true
	switch {
	case k == Depth && l.channels(Position) != nil:
		pass.Channels = l.channels(Position)
	case pass.Channels == nil:
		pass.Channels = l.find("y", "y", "y") // a grey picture as colour
	}
	return pass, nil
}

func (l *layer) namedOtherThan(k Kind) bool {
	if k != Color && !l.bare && Color.rank(l.name()) == 0 {
		return true // a beauty pass may well be grey
	}
	return slices.ContainsFunc([]Kind{Depth, Normal, Position}, func(other Kind) bool {
		return other != k && other.rank(l.name()) < unranked
	})
}

// within returns the scope's layers if they hold the pass, and otherwise those of no other depth pass.
func (c *Catalog) within(scope string, k Kind) []*layer {
	var own, free []*layer
	taken := map[string]bool{}
	for _, l := range c.layers {
		taken[l.scope()] = taken[l.scope()] || l.rank(Depth) < unranked
	}
	_, hasScope := taken[scope]
	for _, l := range c.layers {
		if l.scope() == scope {
			own = append(own, l)
		} else if !hasScope || l.scope() == "" || !taken[l.scope()] {
			free = append(free, l)
		}
	}
	if len(bestOf(own, k)) > 0 {
		return own
	}
	return free
}

func bestOf(layers []*layer, k Kind) []*layer {
	var best []*layer
	bestRank := unranked - 1
	for _, l := range layers {
		if rank := l.rank(k); rank < bestRank {
			best, bestRank = []*layer{l}, rank
		} else if rank == bestRank {
			best = append(best, l)
		}
	}
	return best
}

func (l *layer) pass(k Kind) Pass {
	pass := Pass{Part: l.part, Channels: l.channels(k), Scope: l.scope(), Alpha: -1}
	pass.Radial, pass.Inverse = slices.Contains(radialNames, plain(l.name())), slices.Contains(inverseNames, plain(l.name()))
	if alpha := append(l.find("a"), l.find("alpha")...); len(alpha) > 0 {
		pass.Alpha = alpha[0]
	}
	return pass
}

var remedies = map[Kind]string{
	Depth:    "choose one with --depth-channel",
	Normal:   "choose with --normal-channel",
	Position: "give --position a file that holds only that pass",
	Color:    "give --color a file that holds only that pass",
}

func (c *Catalog) only(layers []*layer, k Kind) (Pass, error) {
	if len(layers) == 1 {
		return layers[0].pass(k), nil
	}
	var names []string
	for _, l := range layers {
		name := l.path
		if k == Depth || name == "" {
			name = c.fullName(l.part, l.channels(k)[0])
		} else if !l.bare {
			name = c.qualified(l.part, name)
		}
		names = append(names, name)
	}
	return Pass{}, fmt.Errorf("several %s passes fit: %s; %s", k, list(names), remedies[k])
}

func (c *Catalog) notFound(k Kind) error {
	return fmt.Errorf("%w %s pass among the channels %s; %s", ErrNotFound, k, c.channelList(), remedies[k])
}

func (c *Catalog) channelList() string {
	var names []string
	for p, part := range c.parts {
		for channel := range part.Channels {
			names = append(names, c.fullName(p, channel))
		}
	}
	return list(names)
}

func (c *Catalog) fullName(part, channel int) string {
	return c.qualified(part, c.parts[part].Channels[channel].Name)
}

// qualified puts the part's name in front of a name, where it helps to tell parts apart.
func (c *Catalog) qualified(part int, name string) string {
	if prefix := c.parts[part].Name; len(c.parts) > 1 && prefix != "" && !strings.HasPrefix(name+".", prefix+".") {
		return prefix + "." + name
	}
	return name
}

// list joins names from a file into something short and safe to print.
func list(names []string) string {
	const most = 40
	if len(names) > most {
		return fmt.Sprintf("%s and %d more (see ssao inspect --stats)", list(names[:most]), len(names)-most)
	}
	return text.Safe(strings.Join(names, ", "))
}
