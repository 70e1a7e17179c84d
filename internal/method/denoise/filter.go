package denoise

import (
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/method/frame"
)

const (
	// A neighbour is on the pixel's surface while it lies within this many pixel widths of the tangent
	// plane, plus some for each pixel of distance, and its normal is alike.
	planeTolerance, planeTolerancePerPixel = .5, .4
	unlikeCosine, likeCosine               = .75, .97
)

// More smoothing than this raises the error on small things by more than it lowers that of blotches.
var smoothing = kernel.Smooth{Gain: [2]float32{.21, .16}, Limit: [2]float32{.4, .4}}

// axis is a direction in the image, and the channel of its links.
type axis struct{ x, y, channel int }

var across, down = axis{1, 0, 0}, axis{0, 1, 1}

func (d *denoiser) linkRow(_, y int) {
	inner := max(d.Width-kernel.LinkReach, 0)
	d.link(down, y, 0, d.Width)
	d.link(across, y, 0, inner)
	for x := inner; x < d.Width; x++ { // near the border each pixel has its own set of neighbours
		d.link(across, y, x, x+1)
	}
}

// link finds the links of pixels [x0, x1) of row y.
func (d *denoiser) link(along axis, y, x0, x1 int) {
	k := kernel.Links{
		Span: d.Span(d.receiver, y, x0, x1), Out: d.links.Row(along.channel, y)[x0:x1],
		DU: float32(along.x) * d.Lens.DX, DV: float32(along.y) * d.Lens.DY,
		MinCosine: unlikeCosine, CosineGain: 1 / (likeCosine - unlikeCosine),
	}
	for t := range k.Neighbours {
		k.Tolerance[t] = (k.DU - k.DV) * (planeTolerance + planeTolerancePerPixel*float32(t+1))
		k.Neighbours[t] = kernel.Neighbour{Depth: d.raw.Row(0, -1), Normal: k.Normal}
		if dx, dy := (t+1)*along.x, (t+1)*along.y; x1+dx <= d.Width && y+dy < d.Height {
			moved := d.Span(d.receiver, y+dy, x0+dx, x1+dx)
			k.Neighbours[t] = kernel.Neighbour{Depth: moved.Depth, Normal: moved.Normal}
		}
	}
	k.Run(d.CPU)
}

// linkRows is for row y, from column x on.
func (d *denoiser) linkRows(along axis, x, y int) (rows kernel.LinkRows) {
	for before := range rows {
		rows[before] = d.links.Shifted(along.channel, -before*along.x, y-before*along.y)[x:]
	}
	return rows
}

// filterRow removes the pattern from every channel of row y, and smooths its occlusion across.
func (d *denoiser) filterRow(worker, y int) {
	s := &d.scratch[worker]
	vertical := kernel.PhaseFilter{Links: d.linkRows(down, 0, y), Keep: d.keep.Row(0, y/d.cellHeight), Out: s.row.Row(0, 0)}
	horizontal := kernel.PhaseFilter{Links: d.linkRows(across, 0, y), Keep: vertical.Keep}
	for channel := range s.channels {
		if channel < d.filtered.Channels {
			s.channels[channel] = d.filtered.Row(channel, y)
		}
		for t := range vertical.Values {
			vertical.Values[t], horizontal.Values[t] = d.raw.Row(channel, y+t-kernel.LinkReach), s.row.Shifted(0, t-kernel.LinkReach, 0)
		}
		horizontal.Out = s.channels[channel]
		vertical.Run(d.CPU)
		horizontal.Run(d.CPU)
	}
	d.estimator.Occlusion(worker, d.receiver, y, s.channels, s.occlusion.Row(0, 0))
	d.smooth(across, y, s.occlusion, 0, 0, d.smoothed.Row(0, y))

	for axis := range s.normal {
		for t := range vertical.Values {
			vertical.Values[t] = d.receiver.Normal[axis].Row(min(max(y+t-kernel.LinkReach, 0), d.Height-1))
		}
		horizontal.Out = s.occlusion.Row(0, 0)
		vertical.Run(d.CPU)
		horizontal.Run(d.CPU)
		d.smooth(across, y, s.occlusion, 0, 0, d.smoothed.Row(1+axis, y))
	}
}

func (m *method) tilts(receiver gbuffer.Layer) bool {
	return m.Tilted && receiver.GeometricNormal[0] != nil && !m.unfiltered
}

// tilt restores the detail that the filters took from row y, by what they take from its shading normals.
func (d *denoiser) tilt(s *scratch, y int, occlusion []float32) {
	k := kernel.Tilt{Occlusion: occlusion, Normal: [3][]float32(s.normal)}
	for axis, filtered := range s.normal {
		d.smooth(down, y, d.smoothed, 1+axis, y, filtered)
		k.Shading[axis], k.Blocked[axis] = d.receiver.Normal[axis].Row(y), d.filtered.Row(d.Channels.Direction+axis, y)
	}
	k.Run(d.CPU)
}

// smooth smooths row y of the picture, whose values are that channel and row of the ring.
func (d *denoiser) smooth(along axis, y int, values *frame.Ring[float32], channel, row int, out []float32) {
	k := smoothing
	for t := range k.Values {
		dx, dy := (t-2)*kernel.LinkReach*along.x, (t-2)*kernel.LinkReach*along.y
		if k.Values[t] = values.Shifted(channel, dx, row+dy); t < len(k.Links) {
			k.Links[t] = d.links.Shifted(along.channel, dx, y+dy)
		}
	}
	k.Out = out
	k.Run(d.CPU)
}
