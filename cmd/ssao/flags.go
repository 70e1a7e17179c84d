package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/imagefile"
	"github.com/ssao/ssao/internal/sequence"
	"github.com/ssao/ssao/ssao"
)

// The groups of flags.
const (
	passesGroup    = "Passes"
	depthGroup     = "Depth"
	normalsGroup   = "Normals"
	cameraGroup    = "Camera"
	occlusionGroup = "Occlusion"
	geometryGroup  = "Geometry"
	outputGroup    = "Output"
	runningGroup   = "Running"
)

// settings is the command line. Its file names may still be patterns.
type settings struct {
	flags   *pflag.FlagSet
	source  gbuffer.Source
	options ssao.Options

	occluders, voxels string

	outputs  [outputKinds]string
	encoding imagefile.Options

	frames                    []int
	skipExisting, json, quiet bool
}

// newSettings adds the flags to a command, and returns what they will fill.
func newSettings(cmd *cobra.Command) *settings {
	s := &settings{flags: cmd.Flags(), options: ssao.DefaultOptions()}
	s.addPasses(flagGroup{cmd, passesGroup})
	s.addDepth(flagGroup{cmd, depthGroup})
	s.addNormals(flagGroup{cmd, normalsGroup})
	s.addCamera(flagGroup{cmd, cameraGroup})
	s.addOcclusion(flagGroup{cmd, occlusionGroup})
	s.addGeometry(flagGroup{cmd, geometryGroup})
	s.addOutput(flagGroup{cmd, outputGroup})
	s.addRunning(flagGroup{cmd, runningGroup})
	return s
}

func (s *settings) given(flag string) bool { return s.flags.Changed(flag) }

func (s *settings) addPasses(g flagGroup) {
	src := &s.source
	g.file("depth", &src.Depth, "the depth pass; the same as naming RENDER; - reads standard input")
	g.file("normal", &src.Normal, "the normal pass; by default from the depth file, or else rebuilt from depth")
	g.file("position", &src.Position, "a position pass, which gives the camera and can stand in for depth")
	g.file("color", &src.Color, "colour for --composite and --bounce; by default the depth file's beauty pass")
	g.file("back-depth", &src.BackDepth, "the depth at which each solid ends, for true thickness")
	g.option("depth-channel", "NAME", nonEmpty(&src.DepthChannel), "the channel or layer that holds depth")
	g.option("normal-channel", "NAME", nonEmpty(&src.NormalChannel), "the layer that holds normals, or three channels as X,Y,Z")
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
}

func (s *settings) addNormals(g flagGroup) {
	src := &s.source
	src.NormalSpace, src.NormalEncoding = "auto", "auto"
	choice(g, "normal-space", &src.NormalSpace, "the normals' axes",
		"auto", gbuffer.SpaceView, gbuffer.SpaceWorld, gbuffer.SpaceOpenCV, gbuffer.SpaceDirectX)
	choice(g, "normal-encoding", &src.NormalEncoding, "whether they are stored as -1..1 or 0..1",
		"auto", gbuffer.EncodingSigned, gbuffer.EncodingUnsigned)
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

func (s *settings) addOcclusion(g flagGroup) {
	o := &s.options
	choice(g, "method", &o.Method, "cone is the fastest, horizon the closest to ray tracing",
		ssao.Cone, ssao.Horizon, ssao.Voxel, ssao.None)
	choice(g, "quality", &o.Quality, "time against noise and error", ssao.Draft, ssao.Normal, ssao.Best)
	g.option("samples", "N", whole(&o.Samples, 1), "depth samples for each pixel; by default from --quality")
	g.option("radius", "DIST", positive(&o.Radius), "how far occlusion reaches, in scene units; by default from the scene's size")
	g.option("cone-angle", "DEG", positive(&o.ConeAngle), "the cone method's opening angle, up to 180")
	g.option("thickness", "DIST", positive(&o.Thickness),
		"how thick the horizon method takes objects to be; by default estimated for each")
	g.option("strength", "S", number(&o.Strength), "scales the occlusion")
	g.option("seed", "N", whole(&o.Seed, 0), "picks the sampling pattern")
	g.toggle("no-denoise", &o.NoDenoise, "leave the sampling pattern in the result")
}

func (s *settings) addGeometry(g flagGroup) {
	g.file("occluders", &s.occluders, "JSON spheres, boxes and polygons that occlude too; alone with --method none")
	g.file("voxels", &s.voxels, "a MagicaVoxel .vox model, for --method voxel and --edges")
	g.option("voxel-size", "DIST", positive(&s.options.VoxelSize), "a cell's side, in scene units")
	g.option("voxel-origin", "X,Y,Z", numbers(s.options.VoxelOrigin[:]), "the model's lowest corner, in world space (default 0,0,0)")
}

func (s *settings) addOutput(g flagGroup) {
	file := func(kind outputKind, usage string) { g.file(kind.flag(), &s.outputs[kind], usage) }
	file(maskOutput, "the mask; its extension picks the format; - is standard output (default NAME.ao.exr)")
	formats, compressions := imagefile.Writable(), imagefile.Compressions(imagefile.EXR)
	g.option("format", "NAME", value[string]{&s.encoding.Format, imagefile.ParseFormat},
		"the format where no extension gives one: "+strings.Join(formats, ", "), formats...)
	g.option("compression", "NAME", nonEmpty(&s.encoding.Compression),
		"for EXR "+strings.Join(compressions, ", ")+"; for PNG and TIFF zip or none", compressions...)
	g.option("bit-depth", "N", whole(&s.encoding.BitDepth, 1),
		"8, 16 or 32; by default EXR is half, PNG and TIFF 16-bit", "8", "16", "32")
	g.toggle("invert", &s.options.Invert, "make the mask 1 where occluded")
	file(bentNormalOutput, "also write the mean open direction, as R, G, B in view space")
	file(bounceOutput, "also write the colour that bleeds from the occluders")
	file(edgesOutput, "also write the voxel model's edge lines")
	file(compositeOutput, "also write the colour multiplied by the mask")
	file(mergeOutput, "also write the input EXR with the mask added as "+gbuffer.MergedChannel)
	file(previewOutput, "also write a PNG of the passes as understood, and the mask at three radii")
}

func (s *settings) addRunning(g flagGroup) {
	g.option("frames", "LIST", frameList{value[[]int]{&s.frames, sequence.ParseFrames}},
		"frames of a #### or %04d sequence, as in 1001-1100, 1-99x2 or 1,5,9; by default all on disk")
	g.toggle("skip-existing", &s.skipExisting, "skip frames whose outputs all exist")
	g.option("threads", "N", whole(&s.options.Threads, 0), "how many cores to use; by default all")
	choice(g, "cpu", &s.options.CPU, "the vector kernels", ssao.Auto, ssao.AVX512, ssao.AVX2, ssao.Portable)
	g.toggle("json", &s.json, "print one JSON line for each frame on standard output")
	g.toggle("quiet", &s.quiet, "print only warnings and errors")
}

type frameList struct{ value[[]int] }

func (f frameList) String() string { return sequence.FormatFrames(*f.to) }
