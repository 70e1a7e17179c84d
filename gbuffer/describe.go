package gbuffer

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/load/calibrate"
	"github.com/ssao/ssao/internal/load/surface"
)

var depthTypes = map[calibrate.DepthType]DepthType{
	calibrate.Planar: DepthPlanar, calibrate.Radial: DepthRadial, calibrate.Inverse: DepthInverse,
}

var encodingNames = map[calibrate.Encoding]NormalEncoding{calibrate.Signed: EncodingSigned, calibrate.Unsigned: EncodingUnsigned}

// describe completes the report.
func (l *loader) describe() {
	r := l.report
	fitted := func(assumed bool) Origin {
		if assumed {
			return Assumed
		}
		return FromFit
	}
	r.Width, r.Height = l.width(), l.height()

	r.Depth.Pass, r.Depth.Layers, r.Depth.Type = l.main.describe(), len(l.layers), depthTypes[l.fit.Depth]
	r.Depth.Source = cmp.Or(r.Depth.Source, fitted(l.fit.Assumed.Depth))
	if r.Depth.Source == FromFlags {
		r.Depth.Type = l.DepthType
	}

	lens := l.describeLens(l.fit.Lens)
	lens.Source, lens.PoseSource = r.Camera.Source, r.Camera.PoseSource
	if lens.Source == "" && l.keepsFirstLens() && !l.fit.Assumed.Lens {
		lens.Source = FromFirstFrame
	}
	lens.Source = cmp.Or(lens.Source, fitted(l.fit.Assumed.Lens))
	r.Camera = lens

	if l.normal == nil {
		r.Normal = NormalReport{Space: SpaceRebuilt, Source: Assumed}
	} else {
		r.Normal.Pass, r.Normal.Space, r.Normal.Encoding = l.normal.describe(), spaceName(l.fit.Space), encodingNames[l.fit.Encoding]
		if r.Normal.Source == FromFlags {
			r.Normal.Space = l.NormalSpace
		}
		if r.Normal.Space == SpaceWorld && !l.fit.Assumed.Space && !l.fit.Disagree {
			r.Normal.Rotation = new(l.fit.Space.ViewFromStored.Transpose())
		}
		r.Normal.Source = cmp.Or(r.Normal.Source, fitted(l.fit.Assumed.Space))
		r.Normal.EncodingSource = cmp.Or(r.Normal.EncodingSource, fitted(l.fit.Assumed.Encoding))
	}
	if l.color != nil {
		r.Color = &ColorReport{Pass: l.color.describe(), SRGB: surface.IsSRGB(l.color.kind(0))}
	}
	l.noteAssumptions()
	l.warnOfDepth()
	l.warnOfFit()
}

func (in *input) describe() Pass {
	pass := Pass{File: in.path, Part: in.Part}
	for i := range in.Channels {
		pass.Channels = append(pass.Channels, in.channel(i).Name)
	}
	return pass
}

func spaceName(space calibrate.Space) NormalSpace {
	m := space.ViewFromStored
	if space.PerRay {
		return "ray"
	}
	for name, named := range namedSpaces {
		if m == named {
			return name
		}
	}
	if math.Abs(m[0][0]*m[1][1]*m[2][2]) == 1 {
		return "mirrored view"
	}
	return SpaceWorld
}

func (l *loader) noteAssumptions() {
	var assumed []string
	r := l.report
	if r.Camera.Source == Assumed {
		assumed = append(assumed, r.Camera.lens()+" (set --fov, --ortho-width or --camera)")
	}
	if r.Depth.Source == Assumed {
		assumed = append(assumed, fmt.Sprintf("%s depth (set --depth-type)", r.Depth.Type))
	}
	if l.normal != nil && r.Normal.Source == Assumed {
		assumed = append(assumed, fmt.Sprintf("%s normals (set --normal-space and, for world, --camera)", r.Normal.Space))
	}
	if len(assumed) > 0 {
		r.Notes = append(r.Notes, "the files cannot tell, so this is assumed: "+strings.Join(assumed, "; "))
	}
}

func (l *loader) warnOfDepth() {
	name := l.main.file.Name
	if l.header.Panoramic {
		l.warnf("%s is a panorama, but was read as an ordinary view; render through a perspective or orthographic camera", name)
	}
	if l.depth == nil {
		return
	}
	switch channel, compression := l.depth.channel(0), strings.ToLower(l.depth.part().Compression); {
	case channel.Kind == raster.Uint8, channel.Kind == raster.RGBE:
		l.warnf("%s has 8-bit depth, which is too coarse for fine occlusion; save it as float EXR or 16-bit PNG", name)
	case strings.HasPrefix(compression, "b44") && channel.Kind == raster.Half,
		strings.HasPrefix(compression, "dwa") && channel.Kind.Max() == 0 &&
			slices.Contains([]string{"R", "G", "B", "Y"}, channel.Name[strings.LastIndex(channel.Name, ".")+1:]):
		l.warnf("%s has lossy %s compression on its depth, which roughens surfaces; save it with zip or piz", name, compression)
	}
	if l.looksNormalized() {
		l.warnf("the depth in %s looks normalised; if so, set --depth-type normalized, ndc or ndc-reversed, "+
			"with --near and --far; if not, set --depth-type to planar, radial or inverse", name)
	}
}

// looksNormalized reports whether undeclared depth fills no more than 0..1, or is clipped to an
// integer's range. A small scene also stays below 1, but then the normals bear its depth out.
func (l *loader) looksNormalized() bool {
	values := l.storedDepth
	if declared(l.DepthType) || l.DepthScale != 0 || len(values) == 0 {
		return false
	}
	largest, one := values[len(values)-1], float32(max(l.depth.kind(0).Max(), 1))
	if values[0] < 0 || largest > 1.05*one { // lossy compression overshoots
		return false
	}
	firstAtOne, _ := slices.BinarySearch(values, one)
	pastOne, _ := slices.BinarySearch(values, math.Nextafter32(one, 2*one))
	if clipped := 100*(pastOne-firstAtOne) > len(values); clipped {
		return true
	}
	if one > 1 && largest < 0.98*one {
		return false
	}
	borneOut := l.report.Depth.Source == FromPosition ||
		l.normal != nil && !l.fit.Disagree && l.fit.Contradicted == calibrate.Parts{} && l.report.Depth.Source != Assumed
	return !borneOut
}

func (l *loader) warnOfFit() {
	r, better := l.report, l.fit.Suggested
	shape := func(c camera.Camera) float64 { return c.FY / c.FX }
	if l.fit.Contradicted.Lens && math.Abs(shape(better.Lens)/shape(l.fit.Lens)-1) > 0.02 {
		l.warnf("the pixels look %.3g times as wide as high, not %.3g as the lens from the %s has them; check --intrinsics or --camera",
			shape(better.Lens), shape(l.fit.Lens), r.Camera.Source)
	} else if l.fit.Contradicted.Lens {
		l.warnf("the pixels show %s, not the %s from the %s; check --fov, --ortho-width or --camera",
			l.describeLens(better.Lens).lens(), r.Camera.lens(), r.Camera.Source)
	}
	if l.fit.Contradicted.Depth {
		l.warnf("the pixels show %s depth, not the %s from the %s; check --depth-type", depthTypes[better.Depth], r.Depth.Type, r.Depth.Source)
	}
	if l.fit.Contradicted.Space {
		if found := spaceName(better.Space); found == r.Normal.Space {
			l.warnf("the normals do not fit the camera's pose from the %s; check --camera, or leave out --normal-space", r.Camera.PoseSource)
		} else {
			l.warnf("the pixels show %s normals, not %s; leave out --normal-space", found, r.Normal.Space)
		}
	}
	switch {
	case l.fit.Contradicted.Encoding:
		l.warnf("the normals look %s, not %s; check --normal-encoding", encodingNames[better.Encoding], r.Normal.Encoding)
	case l.fit.NotUnit:
		l.warnf("the normals in %s are not unit vectors; save them without gamma or colour management, "+
			"and check --normal-channel and --normal-encoding", l.normal.file.Name)
	case l.fit.Disagree:
		l.warnf("the normals in %s disagree with the depth; check that the passes are of one frame, "+
			"and --depth-type, --normal-channel and --flip-y", l.normal.file.Name)
	}
}
