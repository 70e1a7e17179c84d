package exr

import (
	"bytes"
	"slices"
	"strings"

	"github.com/ssao/ssao/internal/codec/exr/block"
	"github.com/ssao/ssao/internal/codec/raster"
)

// channelFields is the size of what follows a name: type, linear flag, padding, two sampling rates.
const channelFields = 16

var kinds = [...]raster.Kind{block.Uint: raster.Uint32, block.Half: raster.Half, block.Float: raster.Float}

func byName(a, b block.Channel) int { return strings.Compare(a.Name, b.Name) }

// parseChannels sorts the list, since pixels are stored by name whatever order the header has.
func parseChannels(list []byte) ([]block.Channel, error) {
	var channels []block.Channel
	for len(list) > 0 && list[0] != 0 {
		name, rest, _ := bytes.Cut(list, []byte{0})
		if len(rest) < channelFields || len(name) > longName {
			return nil, damaged("its channel list is malformed")
		}
		if len(channels) == raster.MaxChannels {
			return nil, unsupported("more than %d channels; save the passes in a file of their own", raster.MaxChannels)
		}
		if le.Uint32(rest) >= uint32(len(kinds)) {
			return nil, damaged("channel %q has the unknown pixel type %d", name, le.Uint32(rest))
		}
		channels = append(channels, block.Channel{
			Name: string(name), Type: block.Type(rest[0]), Linear: rest[4] != 0,
			XSampling: int(int32(le.Uint32(rest[8:]))), YSampling: int(int32(le.Uint32(rest[12:]))),
		})
		list = rest[channelFields:]
	}
	if len(channels) == 0 {
		return nil, damaged("it has no channels")
	}
	slices.SortFunc(channels, byName)
	if name, ok := repeatedName(channels); ok {
		return nil, damaged("it has two channels named %q", name)
	}
	return channels, nil
}

func repeatedName(sorted []block.Channel) (string, bool) {
	for i := 1; i < len(sorted); i++ {
		if sorted[i].Name == sorted[i-1].Name {
			return sorted[i].Name, true
		}
	}
	return "", false
}

func channelsAttribute(channels []block.Channel) attribute {
	var b []byte
	for _, c := range channels {
		linear := uint32(0)
		if c.Linear {
			linear = 1
		}
		b = append(append(b, c.Name...), 0)
		for _, field := range []uint32{uint32(c.Type), linear, uint32(c.XSampling), uint32(c.YSampling)} {
			b = le.AppendUint32(b, field)
		}
	}
	return attribute{"channels", "chlist", append(b, 0)}
}
