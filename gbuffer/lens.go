package gbuffer

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/files"
	"github.com/ssao/ssao/internal/load/headercam"
	"github.com/ssao/ssao/internal/text"
)

// readCamera takes the lens and the pose, each from the first of flags, camera file and header that has it.
func (l *loader) readCamera() error {
	l.reviveLike()
	if l.NormalSpace == SpaceRebuilt {
		l.normal, l.RebuildNormals = nil, true
	}
	frame := l.frame()
	l.offerCamera(l.lensOfFlags(frame), nil, FromFlags)
	if l.Camera != "" {
		const mostMiB = 1
		file, err := files.Parse(l.Camera, mostMiB, func(data []byte) (*camera.File, error) { return camera.ParseFile(data, frame) })
		if err != nil {
			return err
		}
		l.offerCamera(file.Lens, file.WorldFromView, FromCameraFile)
		if len(file.Ignored) > 0 {
			l.report.Notes = append(l.report.Notes, text.Safe(fmt.Sprintf("these keys of the camera file are not used: %.200s", strings.Join(file.Ignored, ", "))))
		}
	}
	l.header = headercam.Read(l.main.file.Parts(), l.main.Part, frame)
	l.offerCamera(l.header.Lens, l.header.WorldFromView, FromHeader)
	for _, in := range []*input{l.normal, l.position} {
		if in != nil && in.file != l.main.file && in.part().Display.Size() == l.window.Display.Size() {
			header := headercam.Read(in.file.Parts(), in.Part, frame)
			l.offerCamera(header.Lens, header.WorldFromView, FromHeader)
			if l.header.Lens == nil && header.Lens != nil {
				l.header.Reading, l.header.Others = header.Reading, header.Others
			}
		}
	}
	return nil
}

// shiftUnknown reports whether the lens is from a header that gives only its field of view.
func (l *loader) shiftUnknown() bool {
	return l.report.Camera.Source == FromHeader && l.header.ShiftUnknown
}

// offerCamera keeps whichever of a lens over the display window and a pose is still unknown.
func (l *loader) offerCamera(lens *camera.Camera, pose *camera.Mat4, from Origin) {
	if l.lens == nil && lens != nil {
		l.lens, l.report.Camera.Source = new(moved(*lens, l.displayCorner())), from
		l.lens.WorldFromView = nil
	}
	if l.pose == nil && pose != nil {
		l.pose, l.report.Camera.PoseSource = pose, from
	}
}

func (s Source) lensOfFlags(frame camera.Frame) *camera.Camera {
	const fullFrameSensor = 36
	spanning := func(widthOverDistance float64) *camera.Camera {
		return new(camera.Perspective(frame, math.Atan(widthOverDistance/2)*360/math.Pi))
	}
	switch k := s.Intrinsics; {
	case s.FOV != 0:
		return new(camera.Perspective(frame, s.FOV))
	case s.FOVY != 0:
		return spanning(2 * math.Tan(s.FOVY*math.Pi/360) * float64(frame.Width) * frame.PixelAspect / float64(frame.Height))
	case s.Focal != 0:
		return spanning(cmp.Or(s.Sensor, fullFrameSensor) / s.Focal)
	case s.OrthoWidth != 0:
		return new(camera.Orthographic(frame, s.OrthoWidth))
	case k != [4]float64{}:
		return &camera.Camera{FX: k[0], FY: k[1], CX: k[2], CY: k[3]}
	}
	return nil
}

// describeLens takes a lens over the planes.
func (l *loader) describeLens(lens camera.Camera) CameraReport {
	frame := l.frame()
	width, height := float64(frame.Width), float64(frame.Height)
	lens = moved(lens, l.displayCorner().Mul(-1))
	r := CameraReport{
		Projection: "perspective",
		ShiftX:     (width/2 - lens.CX) / width,
		ShiftY:     (lens.CY - height/2) / width * lens.FX / lens.FY,
	}
	r.FOVX, r.FOVY = lens.FOV(frame)
	if lens.Orthographic {
		r.Projection, r.OrthoWidth = "orthographic", width/lens.FX
	}
	return r
}

// sameLens reports whether two lenses put every pixel within a small share of the frame of each other.
func (l *loader) sameLens(a, b camera.Camera) bool {
	const share = 0.002
	reach := share * float64(l.frame().Width)
	return a.Orthographic == b.Orthographic && math.Abs(a.FX/b.FX-1) < share && math.Abs(a.FY/b.FY-1) < share &&
		math.Hypot(a.CX-b.CX, a.CY-b.CY) < reach
}
