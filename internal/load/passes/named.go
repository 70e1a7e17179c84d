package passes

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Named returns the pass that the user named: a layer, a view layer that holds the pass, or its
// channels with commas between them. A name may have its part's name in front.
func (c *Catalog) Named(k Kind, name string) (Pass, error) {
	if k != Depth && strings.Contains(name, ",") {
		return c.namedChannels(k, strings.Split(name, ","))
	}
	// An exact match comes first, for files whose names differ only in case.
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		var channels, layers, scoped []*layer
		if k == Depth {
			channels = c.channelsCalled(name, same)
		}
		for _, l := range c.layers {
			if l.channels(k) == nil {
				continue
			}
			if same(l.path, name) || same(l.name(), name) || same(c.qualified(l.part, l.path), name) {
				layers = append(layers, l)
			} else if same(l.scope(), name) || same(c.parts[l.part].Name, name) {
				scoped = append(scoped, l)
			}
		}
		for _, found := range [][]*layer{channels, layers, bestOf(scoped, k)} {
			if len(found) > 0 {
				return c.only(found, k)
			}
		}
	}
	return Pass{}, fmt.Errorf("no %s pass is called %q; the channels are %s", k, name, c.channelList())
}

// channelsCalled returns each channel of that name as a layer of its own.
func (c *Catalog) channelsCalled(name string, same func(a, b string) bool) []*layer {
	var found []*layer
	for _, l := range c.layers {
		for _, channel := range slices.Sorted(maps.Values(l.suffixes)) {
			stored := c.parts[l.part].Channels[channel].Name
			short, _ := withoutView(&c.parts[l.part], stored)
			if same(stored, name) || same(short, name) || same(c.fullName(l.part, channel), name) {
				single := *l
				single.suffixes = map[string]int{"": channel}
				found = append(found, &single)
			}
		}
	}
	return found
}

func (c *Catalog) namedChannels(k Kind, names []string) (Pass, error) {
	pass := Pass{Alpha: -1}
	if len(names) == 2 {
		names = append(names, names[1]) // as in twoChannels
	}
	for i, name := range names {
		name = strings.TrimSpace(name)
		found := c.channelsCalled(name, strings.EqualFold)
		switch {
		case len(found) == 0:
			return Pass{}, fmt.Errorf("no channel is called %q; the channels are %s", name, c.channelList())
		case len(found) > 1:
			return Pass{}, fmt.Errorf("several channels are called %q; put the part's name in front, as in %s", name, c.channelList())
		case i > 0 && found[0].part != pass.Part:
			return Pass{}, fmt.Errorf("the %s channels %s are in different parts; they must share one", k, list(names))
		}
		pass.Part, pass.Channels = found[0].part, append(pass.Channels, found[0].suffixes[""])
	}
	return pass, nil
}

// Beside returns the channel of a pass's part that has this name in any letter case, or −1. The
// pass's own layer is tried first.
func (c *Catalog) Beside(pass Pass, name string) int {
	part := &c.parts[pass.Part]
	own := part.Channels[pass.Channels[0]].Name
	if channel := channelNamed(part, own[:strings.LastIndex(own, ".")+1]+name); channel >= 0 {
		return channel
	}
	return channelNamed(part, name)
}
