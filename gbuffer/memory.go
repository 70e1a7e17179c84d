package gbuffer

import (
	"image"

	"github.com/ssao/ssao/internal/load/deep"
	"github.com/ssao/ssao/internal/memory"
)

const (
	// workPlanes is the most planes beside the passes that mending, or the default method, holds at once.
	workPlanes = 5
	// layerPlanes is a deep layer's depth, normal, opacity and back.
	layerPlanes = 6
)

func planeBytes(r image.Rectangle) int64 { return 4 * int64(r.Dx()) * int64(r.Dy()) }

// checkMemory works out the frame's need from the headers. Parts holds the flat passes that are read together.
func (l *loader) checkMemory(parts [][]*input) error {
	plane := planeBytes(l.window.Data)
	need := workPlanes * plane
	for _, inputs := range parts {
		channels := 0
		for _, in := range inputs {
			channels += len(in.Channels)
		}
		first := inputs[0]
		if need += first.file.Need(first.Part, channels, l.Threads); first.covers != l.window.Data {
			need += int64(channels) * plane
		}
	}
	if l.depth != nil && l.depth.part().Deep {
		channels := 3 // Z, ZBack and A
		for _, in := range []*input{l.normal, l.color} {
			if in != nil && l.amongDeepSamples(in) {
				channels += len(in.Channels)
			}
		}
		need += l.depth.file.Need(l.depth.Part, channels, l.Threads) + (deep.MaxLayers*layerPlanes+alphaPlane+1)*plane
	} else if l.normal == nil {
		need += 3 * plane
	}
	if err := memory.Check(need, l.MaxMemory); err != nil {
		return l.main.errorf("a frame of %dx%d %w", l.width(), l.height(), err)
	}
	return nil
}
