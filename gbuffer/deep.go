package gbuffer

import (
	"context"
	"fmt"
	"slices"

	"github.com/ssao/ssao/internal/load/deep"
	"github.com/ssao/ssao/internal/load/passes"
	"github.com/ssao/ssao/internal/load/surface"
)

// readDeep makes the layers from a deep part, with the normals and colour that it holds.
func (l *loader) readDeep(ctx context.Context) error {
	samples, err := l.readSamples(ctx)
	if err != nil {
		return err
	}
	decoder, err := l.decodeMain(ctx, samples.Depth)
	if err == nil {
		err = decoder.Apply(ctx, samples.Back, l.Threads)
	}
	if err != nil {
		return err
	}
	flat, err := deep.Flatten(ctx, samples, l.Threads)
	if err != nil {
		return err
	}
	l.layers = flat.Layers
	var planes [][]float32
	if samples.Color[0] != nil {
		l.color.planes = append(flat.Color[:], flat.Alpha)[:len(l.color.Channels)]
		planes = slices.Clone(l.color.planes)
	}
	for _, layer := range l.layers {
		planes = append(append(planes, layer.Depth, layer.Opacity, layer.Back), layer.Normal[:]...)
	}
	if l.FlipY {
		surface.FlipRows(l.width(), planes...)
	}
	if flat.Crowded > 0 {
		l.report.Notes = append(l.report.Notes, fmt.Sprintf(
			"%d pixels had more than %d surfaces; the closest and faintest were joined", flat.Crowded, deep.MaxLayers))
	}
	return nil
}

func (l *loader) readSamples(ctx context.Context) (*deep.Samples, error) {
	in := l.depth
	if in.Unnamed {
		return nil, in.errorf("it is a deep image with no Z channel; name the depth with --depth-channel")
	}
	beside := func(name string) *input {
		if channel := in.catalog.Beside(in.Pass, name); channel >= 0 {
			return &input{Pass: passes.Pass{Part: in.Part, Channels: []int{channel}}, file: in.file}
		}
		return nil
	}
	alpha, back := beside("A"), beside("ZBack")
	inputs := slices.DeleteFunc([]*input{in, alpha, back, l.normal, l.color}, func(other *input) bool {
		return other == nil || !l.amongDeepSamples(other)
	})
	samples := &deep.Samples{W: l.width(), H: l.height()}
	err := share(inputs, func(channels []int) ([][]float32, error) {
		stored, err := in.file.ReadDeep(ctx, in.Part, channels, l.Threads)
		if err != nil {
			return nil, err
		}
		samples.Start = stored.Start
		for c, values := range stored.Channels {
			if values == nil {
				stored.Channels[c] = []float32{} // present, though no pixel has a sample
			}
		}
		return stored.Channels, nil
	})
	if err != nil {
		return nil, err
	}
	for _, each := range inputs {
		switch each {
		case in:
			samples.Depth = each.planes[0]
		case alpha:
			samples.Alpha = each.planes[0]
		case back:
			samples.Back = each.planes[0]
		case l.normal:
			samples.Normal = [3][]float32(each.planes)
		case l.color:
			samples.Color = [3][]float32(each.planes)
		}
		each.planes = nil
	}
	return samples, nil
}
