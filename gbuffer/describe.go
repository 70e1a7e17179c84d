package gbuffer

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/ssao/ssao/internal/load/calibrate"
)

var depthTypes = map[calibrate.DepthType]DepthType{
	calibrate.Planar: DepthPlanar, calibrate.Radial: DepthRadial, calibrate.Inverse: DepthInverse,
}

func fitted(assumed bool) Origin {
	if assumed {
		return Assumed
	}
	return FromFit
}

// describe completes the report.
func (l *loader) describe() {
	r := l.report
	r.Width, r.Height = l.width(), l.height()

	r.Depth.Pass, r.Depth.Layers, r.Depth.Type = l.main.describe(), len(l.layers), depthTypes[l.fit.Depth]
	r.Depth.Offset, r.Depth.Reversed = l.fit.Offset, l.fit.Reversed
	if l.depthIsHinted() {
		r.Depth.Source = FromHeader
	}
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
		l.describeNormals(&r.Normal)
	}
	if l.color != nil {
		r.Color = &ColorReport{Pass: l.color.describe(), SRGB: l.colorIsSRGB()}
	}
	r.Conventions, _ = json.Marshal(r.settled) // its numbers are finite
	l.noteAssumptions()
	l.noteOffset()
	l.warnOfDepth()
	l.warnOfFit()
	l.doubtPose()
}

func (l *loader) describeNormals(r *NormalReport) {
	r.Pass, r.Space, r.Encoding = l.normal.describe(), spaceName(l.fit.Space), encodingName(l.fit.Model)
	r.Channels = slices.Compact(r.Channels)
	if r.Source == FromFlags {
		r.Space = l.NormalSpace
	}
	if r.Space == SpaceMirrored {
		r.Axes = axesOf(l.fit.Space.ViewFromStored)
	}
	if r.Space == SpaceWorld && !l.fit.Assumed.Space && !l.fit.Disagree {
		r.Rotation = new(l.fit.Space.ViewFromStored.Transpose())
	}
	r.Source = cmp.Or(r.Source, fitted(l.fit.Assumed.Space))
	r.EncodingSource = cmp.Or(r.EncodingSource, fitted(l.fit.Assumed.Encoding))
}

func encodingName(m calibrate.Model) NormalEncoding {
	return cmp.Or(nameOf(packings, m.Packing), nameOf(encodings, m.Encoding))
}

func (in *input) describe() Pass {
	pass := Pass{File: in.path, Part: in.Part}
	for i := range in.Channels {
		pass.Channels = append(pass.Channels, in.channel(i).Name)
	}
	return pass
}

func spaceName(space calibrate.Space) NormalSpace {
	switch axes := axesOf(space.ViewFromStored); {
	case space.PerRay:
		return SpaceRay
	case axes == "":
		return SpaceWorld
	default:
		return cmp.Or(nameOf(namedAxes, axes), SpaceMirrored)
	}
}

func (l *loader) noteAssumptions() {
	var assumed []string
	r := l.report
	if r.Camera.Source == Assumed {
		assumed = append(assumed, r.Camera.lens()+" (set --fov, --ortho-width or --camera)")
	}
	if r.Depth.Source == Assumed && l.normal == nil {
		assumed = append(assumed, fmt.Sprintf("%s depth (set --depth-type; a map in which white is near needs inverse)", r.Depth.Type))
	} else if r.Depth.Source == Assumed {
		assumed = append(assumed, fmt.Sprintf("%s depth (set --depth-type)", r.Depth.Type))
	}
	if l.normal != nil && r.Normal.Source == Assumed {
		assumed = append(assumed, fmt.Sprintf("%s normals (set --normal-space and, for world, --camera)", r.Normal.Space))
	}
	if len(assumed) > 0 {
		r.Notes = append(r.Notes, "the files cannot tell, so this is assumed: "+strings.Join(assumed, "; "))
	}
}

func (l *loader) noteOffset() {
	if depth := l.report.Depth; depth.Offset != 0 {
		flags := fmt.Sprintf("--depth-type %s --depth-offset %.7g", depth.Type, depth.Offset)
		if depth.Reversed {
			flags += " --depth-scale -1"
		}
		l.report.Notes = append(l.report.Notes, "the normals show that the depth has an offset, so its unit is unknown; it is read as with "+flags)
	}
}
