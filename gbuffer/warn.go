package gbuffer

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/load/calibrate"
)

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
	if l.fit.Logarithmic {
		l.warnf("the depth in %s looks logarithmic, which can only be approximated; save it as linear distances", name)
	} else if l.looksNormalized() {
		l.warnf("the depth in %s looks normalised; if so, set --depth-type normalized, ndc or ndc-reversed, "+
			"with --near and --far; if not, set --depth-type to planar, radial or inverse", name)
	}
}

// looksNormalized reports whether undeclared depth fills no more than 0..1, or is clipped to an
// integer's range. A small scene also stays below 1, but then the normals bear its depth out.
func (l *loader) looksNormalized() bool {
	values := l.storedDepth
	if declared(l.DepthType) || l.DepthScale != 0 || l.DepthOffset != 0 || l.fit.Offset != 0 || len(values) == 0 {
		return false
	}
	largest, one := values[len(values)-1], l.storedOne()
	if values[0] < 0 || largest > overshoot*one {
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
		l.normal != nil && !l.fit.Disagree && l.fit.Contradicted == calibrate.Parts{} && (l.report.Depth.Source != Assumed || !l.fit.Assumed.Lens)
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
		l.warnf("the normals look %s, not %s; check --normal-encoding", encodingName(better), r.Normal.Encoding)
	case l.fit.NotUnit:
		l.warnf("the normals in %s are not unit vectors; save them without gamma or colour management, "+
			"and check --normal-channel and --normal-encoding", l.normal.file.Name)
	case l.fit.Disagree:
		l.warnf("the normals in %s disagree with the depth; check that the passes are of one frame, "+
			"and --depth-type, --normal-channel and --flip-y", l.normal.file.Name)
	}
}

// doubtPose says that the normals contradict the pose and, where it is one of the usual slips, why.
func (l *loader) doubtPose() {
	if !l.fit.WrongPose || l.fit.Disagree {
		return
	}
	const aligned = 0.98 // the cosine of 11°
	shown := l.fit.Suggested.Space.ViewFromStored.Transpose()
	matches := func(m camera.Mat4) bool {
		return !slices.ContainsFunc([]camera.Vec3{{0: 1}, {1: 1}, {2: 1}}, func(axis camera.Vec3) bool {
			return m.Direction(axis).Dot(shown.Direction(axis)) < aligned
		})
	}
	openCV, _ := SpaceOpenCV.viewFromStored()
	remedy := "check that it is this frame's, in the normals' world, for a camera with y up that looks down -z"
	switch {
	case matches(l.pose.Mul(openCV)):
		remedy = "it seems to be in OpenCV's axes, so negate its second and third columns"
	case matches(l.pose.Transpose()):
		remedy = "it seems to lead from the world to the camera, so invert it"
	case matches(l.pose.Transpose().Mul(openCV)):
		remedy = "it seems to be OpenCV's extrinsic matrix, so invert it and then negate its second and third columns"
	}
	r := &l.report.Camera
	r.PoseDoubt = fmt.Sprintf("the normals contradict the camera's pose from the %s, so shapes and voxels may be misplaced; %s", r.PoseSource, remedy)
}
