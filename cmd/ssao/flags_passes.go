package main

import (
	"errors"
	"strings"

	"github.com/ssao/ssao/gbuffer"
)

func (s *settings) addPasses(g flagGroup) {
	src := &s.source
	g.file("depth", &src.Depth, "the depth pass; the same as naming RENDER; - reads standard input")
	g.file("normal", &src.Normal, "the normal pass; by default from the depth file, or else rebuilt from depth")
	g.file("position", &src.Position, "a position pass, which gives the camera and can stand in for depth")
	g.file("color", &src.Color, "colour for --composite and --bounce; by default the depth file's beauty pass")
	g.file("back-depth", &src.BackDepth, "the depth at which each solid ends, for true thickness")
	g.option("depth-channel", "NAME", nonEmpty(&src.DepthChannel), "the channel or layer that holds depth")
	g.option("normal-channel", "NAME", nonEmpty(&src.NormalChannel), "the layer that holds normals, or its channels as X,Y,Z or X,Y")
	g.option("view", "NAME", nonEmpty(&src.View), "the view of a stereo file")
}

func (s *settings) addDepth(g flagGroup) {
	src := &s.source
	src.DepthType = "auto"
	choice(g, "depth-type", &src.DepthType, "what stored depth means", "auto", gbuffer.DepthPlanar, gbuffer.DepthRadial,
		gbuffer.DepthInverse, gbuffer.DepthNormalized, gbuffer.DepthNDC, gbuffer.DepthNDCReversed)
	g.option("depth-scale", "S", nonzero(&src.DepthScale), "depth is S times the stored value, or S over it if inverse")
	g.option("depth-offset", "V", number(&src.DepthOffset), "added to the stored value before scaling")
	g.option("near", "DIST", number(&src.Near), "the distance at 0 of normalized depth, or the near plane of ndc depth")
	g.option("far", "DIST", number(&src.Far), "the distance at 1 of normalized depth, or the far plane of ndc depth")
	g.toggle("flip-y", &src.FlipY, "the passes are stored upside down")
	g.toggle("no-mend", &src.NoMend, "take scatter, edges and backdrop as they are stored")
}

func (s *settings) addNormals(g flagGroup) {
	src := &s.source
	src.NormalSpace, src.NormalEncoding = "auto", "auto"
	spaces := []string{"auto", "view", "world", "opencv", "directx", "ray", "rebuilt"}
	g.option("normal-space", "NAME", value[gbuffer.NormalSpace]{&src.NormalSpace, parseSpace},
		"the normals' axes: "+strings.Join(spaces, ", ")+", or signed view axes such as -x,y,z", spaces...)
	choice(g, "normal-encoding", &src.NormalEncoding, "whether they are stored as -1..1, as 0..1 or in two channels",
		"auto", gbuffer.EncodingSigned, gbuffer.EncodingUnsigned, gbuffer.EncodingXY, gbuffer.EncodingOctahedral)
	g.toggle("rebuild-normals", &src.RebuildNormals, "leave the stored normals unused")
}

func parseSpace(typed string) (gbuffer.NormalSpace, error) {
	space := gbuffer.NormalSpace(strings.ToLower(typed))
	if typed == "" || (gbuffer.Source{Depth: "any", NormalSpace: space}).Validate() != nil {
		return "", errors.New("use one of auto, view, world, opencv, directx, ray, rebuilt, or each axis once with its sign, as in -x,y,z")
	}
	return space, nil
}

func (s *settings) addCamera(g flagGroup) {
	src := &s.source
	g.option("fov", "DEG", positive(&src.FOV), "horizontal field of view")
	g.option("fov-y", "DEG", positive(&src.FOVY), "vertical field of view")
	g.option("focal", "MM", positive(&src.Focal), "focal length")
	g.option("sensor", "MM", positive(&src.Sensor), "the sensor's width, for --focal (default 36)")
	g.option("intrinsics", "FX,FY,CX,CY", numbers(src.Intrinsics[:]), "focal lengths and principal point, in pixels")
	g.option("ortho-width", "DIST", positive(&src.OrthoWidth), "the width of an orthographic view, in scene units")
	g.file("camera", &src.Camera, "a JSON camera file: the lens and, optionally, the pose")
}

// doubts warns of what is unsure in a frame only if the flags rely on it.
func (s *settings) doubts(r *gbuffer.Report) (warnings []string) {
	if r.Camera.PoseDoubt != "" && (s.occluders != "" || s.voxels != "") {
		warnings = append(warnings, r.Camera.PoseDoubt)
	}
	if r.Depth.Offset != 0 && (s.given("radius") || s.occluders != "" || s.voxels != "") {
		warnings = append(warnings, "the depth is not linear from zero, so distances such as --radius are not in scene units; "+
			"set --depth-type with --near and --far, or the flags in the note with a --depth-scale")
	}
	return warnings
}
