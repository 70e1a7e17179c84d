package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/codec/imagefile"
	"github.com/ssao/ssao/ssao"
)

// The groups of flags.
const (
	passesGroup    = "Passes"
	depthGroup     = "Depth"
	normalsGroup   = "Normals"
	cameraGroup    = "Camera"
	occlusionGroup = "Occlusion"
	lookGroup      = "Look"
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
	mattes, excludes  []string

	settingsFile, savedSettings string
	fromFile                    []string // the flags that the settings file set

	outputs  [outputKinds]string
	encoding imagefile.Options
	channels ssao.Channels

	running
}

// newSettings adds the flags to a command, and returns what they will fill.
func newSettings(cmd *cobra.Command) *settings {
	s := &settings{flags: cmd.Flags(), options: ssao.DefaultOptions(), channels: ssao.Y}
	s.addPasses(flagGroup{cmd, passesGroup})
	s.addDepth(flagGroup{cmd, depthGroup})
	s.addNormals(flagGroup{cmd, normalsGroup})
	s.addCamera(flagGroup{cmd, cameraGroup})
	s.addOcclusion(flagGroup{cmd, occlusionGroup})
	s.addLook(flagGroup{cmd, lookGroup})
	s.addGeometry(flagGroup{cmd, geometryGroup})
	s.addOutput(flagGroup{cmd, outputGroup})
	s.addSettingsFiles(flagGroup{cmd, runningGroup})
	s.addRunning(flagGroup{cmd, runningGroup})
	s.addMemory(flagGroup{cmd, runningGroup})
	return s
}

func (s *settings) given(flag string) bool { return s.flags.Changed(flag) }

func (s *settings) addOcclusion(g flagGroup) {
	o := &s.options
	choice(g, "method", &o.Method, "cone is the fastest, horizon the closest to ray tracing",
		ssao.Cone, ssao.Horizon, ssao.Voxel, ssao.None)
	choice(g, "quality", &o.Quality, "time against noise and error", ssao.Draft, ssao.Normal, ssao.Best)
	g.option("samples", "N", whole(&o.Samples, 1), "depth samples for a typical pixel; by default from --quality")
	g.option("radius", "DIST", positive(&o.Radius), "how far occlusion reaches, in scene units; by default from the scene's size")
	g.option("cone-angle", "DEG", positive(&o.ConeAngle), "the cone method's opening angle, up to 180")
	g.option("thickness", "DIST", positive(&o.Thickness),
		"how thick the horizon method takes objects to be; by default estimated for each")
	g.option("strength", "S", number(&o.Strength), "scales the occlusion")
	g.option("seed", "N", whole(&o.Seed, 0), "picks the sampling pattern")
	g.toggle("no-denoise", &o.NoDenoise, "leave the sampling pattern in the result")
	s.addContext(g)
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
	choice(g, "channels", &s.channels, "the mask's channels; alpha is the colour's, or else the depth's coverage", ssao.Y, ssao.RGB, ssao.RGBA)
	g.toggle("invert", &s.options.Invert, "make the mask 1 where occluded")
	file(bentNormalOutput, "also write the mean open direction, as R, G, B in view space")
	file(bounceOutput, "also write the colour that bleeds from the occluders")
	file(edgesOutput, "also write the voxel model's edge lines")
	file(compositeOutput, "also write the colour multiplied by the mask")
	file(mergeOutput, "also write the input EXR with the mask added as "+gbuffer.MergedChannel)
	file(previewOutput, "also write a PNG of the passes as understood, and the mask at three radii")
}
