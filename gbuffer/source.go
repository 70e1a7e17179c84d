package gbuffer

import (
	"io"

	"github.com/ssao/ssao/internal/codec/imagefile"
)

// Source names a frame's passes and states what is known about them. A zero field is worked out
// from the files. Each field is the command's flag of the same name, and messages name that flag.
type Source struct {
	// Depth is the depth pass, or a multilayer file in which the other passes are looked for too.
	// It may be empty if Position is not. The other paths may always be empty.
	Depth, Normal, Position, Color, BackDepth string
	// Stdin is read for the path "-".
	Stdin io.Reader

	DepthChannel  string // a channel or a layer, with or without its part's name in front
	NormalChannel string // a layer, or three channels with commas between them
	View          string // of a stereo file

	DepthType DepthType
	// DepthOffset is added to each stored value, and DepthScale (0 means 1) then multiplies it.
	DepthScale, DepthOffset float64
	// Near and Far are the ends of normalized and hardware depth, in scene units.
	Near, Far float64
	// FlipY says that the rows of every pass are stored upside down.
	FlipY bool

	NormalSpace    NormalSpace
	NormalEncoding NormalEncoding
	// RebuildNormals leaves the stored normals unused.
	RebuildNormals bool
	// NoMend takes scatter, edges and backdrop as they are stored.
	NoMend bool

	// At most one of these gives the lens. It spans the display window, and overrides Camera's.
	FOV, FOVY  float64    // horizontal or vertical field of view; degrees, between 0 and 180
	Focal      float64    // focal length, in the unit of Sensor
	Sensor     float64    // the sensor's width; 0 means 36
	Intrinsics [4]float64 // fx, fy, cx, cy in pixels; the top left pixel's centre is (½, ½)
	OrthoWidth float64    // an orthographic view's width in scene units
	// Camera is the path of a camera file.
	Camera string

	// WantColor loads Color or, without one, the depth file's own beauty pass.
	WantColor bool
	// Threads of 0 means every CPU.
	Threads int
	// MaxMemory is the most bytes that a frame may need; 0 means what the process and the machine allow.
	MaxMemory int64
	// Like is the report of a sequence's first frame. This frame takes its conventions, and keeps
	// its lens unless the pixels clearly show another.
	Like *Report

	// inMemory holds the passes of LoadPlanes by path. As a pointer it leaves Source comparable.
	inMemory *map[string]*imagefile.File
}

// DepthType is what a stored depth value means. Empty or "auto" has it worked out.
type DepthType string

// The depth types.
const (
	DepthPlanar      DepthType = "planar"       // distance along the view axis
	DepthRadial      DepthType = "radial"       // distance along the pixel's ray
	DepthInverse     DepthType = "inverse"      // one over planar depth, or disparity
	DepthNormalized  DepthType = "normalized"   // linear, from Near at 0 to Far at 1
	DepthNDC         DepthType = "ndc"          // hardware depth, Near at 0
	DepthNDCReversed DepthType = "ndc-reversed" // hardware depth, Near at 1
)

// NormalSpace is the frame in which normals are stored. Empty or "auto" has it worked out.
type NormalSpace string

// The normal spaces that can be declared. A [Report] may name others.
const (
	SpaceView    NormalSpace = "view"    // x right, y up, z toward the camera
	SpaceWorld   NormalSpace = "world"   // turned by the camera's pose
	SpaceOpenCV  NormalSpace = "opencv"  // x right, y down, z away from the camera
	SpaceDirectX NormalSpace = "directx" // x right, y up, z away from the camera
)

// NormalEncoding is how a normal's components are stored. Empty or "auto" has it worked out.
type NormalEncoding string

// The normal encodings.
const (
	EncodingSigned   NormalEncoding = "signed"   // n
	EncodingUnsigned NormalEncoding = "unsigned" // n/2 + ½
)
