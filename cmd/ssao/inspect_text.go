package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/text"
	"github.com/ssao/ssao/ssao/analytic"
)

// table lines up cells that may hold any text.
type table struct{ *tabwriter.Writer }

// row's errors come back from Flush.
func (t table) row(cells ...string) {
	for i, cell := range cells {
		cells[i] = text.Safe(cell)
	}
	_, _ = fmt.Fprintln(t, strings.Join(cells, "\t"))
}

func (in *inspection) write(w io.Writer) error {
	page := bufio.NewWriterSize(w, 1<<16)
	t := table{tabwriter.NewWriter(page, 0, 0, 2, ' ', 0)}
	if in.Frame != nil {
		t.row("frame", fmt.Sprintf("%d; on disk: %s", *in.Frame, in.Frames))
	}
	t.row("size", fmt.Sprintf("%dx%d", in.Width, in.Height))
	if in.Report != nil {
		in.writePasses(t)
	} else {
		t.row("unusable", in.Unusable)
	}
	in.writeGeometry(t)
	if in.Report != nil {
		for _, note := range in.Notes {
			t.row("note: " + note)
		}
		for _, warning := range in.Warnings {
			t.row("warning: " + warning)
		}
	}
	for _, part := range in.Parts {
		t.row()
		part.write(t)
	}
	return stdoutFailure(cmp.Or(t.Flush(), page.Flush()))
}

func sourced[T ~string](value T, origin gbuffer.Origin) string {
	return fmt.Sprintf("%s (%s)", value, origin)
}

func passName(p gbuffer.Pass) string {
	name := strings.Join(p.Channels, ", ") + " in " + displayName(p.File, "standard input")
	if p.Part > 0 {
		name += fmt.Sprint(", part ", p.Part)
	}
	return name
}

func (in *inspection) writePasses(t table) {
	depth, normal, cam := in.Depth, in.Normal, in.Camera
	t.row("depth", passName(depth.Pass))
	t.row("  type", sourced(depth.Type, depth.Source))
	if depth.Offset != 0 {
		t.row("  offset", sourced(fmt.Sprintf("%.7g", depth.Offset), gbuffer.FromFit))
	}
	if in.far > 0 {
		t.row("  range", fmt.Sprintf("%.4g to %.4g scene units", in.near, in.far))
	} else {
		t.row("  range", "none: every pixel is background")
	}
	if depth.Layers > 1 {
		t.row("  layers", fmt.Sprint(depth.Layers))
	}
	if normal.File == "" {
		t.row("normals", "rebuilt from depth")
	} else {
		t.row("normals", passName(normal.Pass))
		t.row("  space", sourced(cmp.Or(normal.Axes, normal.Space), normal.Source))
		t.row("  encoding", sourced(normal.Encoding, normal.EncodingSource))
	}
	if in.Color != nil {
		t.row("colour", passName(in.Color.Pass)+map[bool]string{true: " (sRGB)", false: " (linear)"}[in.Color.SRGB])
	}
	t.row("camera", sourced(cam.Projection, cam.Source))
	if cam.OrthoWidth != 0 {
		t.row("  width", fmt.Sprintf("%.5g scene units", cam.OrthoWidth))
	} else {
		t.row("  fov", fmt.Sprintf("%.2f° across, %.2f° down", cam.FOVX, cam.FOVY))
	}
	t.row("  shift", fmt.Sprintf("%.3f right, %.3f up, in widths", cam.ShiftX, cam.ShiftY))
	if cam.PoseSource == "" {
		t.row("  pose", "unknown")
	} else if cam.PoseDoubt != "" {
		t.row("  pose", sourced("contradicted by the normals", cam.PoseSource))
	} else {
		t.row("  pose", sourced("known", cam.PoseSource))
	}
	t.row("radius", sourced(fmt.Sprintf("%.4g", in.Radius), in.RadiusSource))
}

func (in *inspection) writeGeometry(t table) {
	const mostListed = 20
	if v := in.Voxels; v != nil {
		t.row("voxels", fmt.Sprintf("%dx%dx%d cells of side %g, from %g", v.Cells[0], v.Cells[1], v.Cells[2], v.Size, v.Origin))
	}
	if in.occluders == nil {
		return
	}
	space := "view space, since the camera has no pose"
	if in.Report != nil && in.Camera.PoseSource != "" {
		space = "world space"
	}
	t.row("occluders", fmt.Sprintf("%s, in %s", in.occluders, space))
	for i, shape := range in.occluders.Shapes() {
		if i == mostListed {
			t.row("  ...", "--json lists them all")
			break
		}
		switch s := shape.(type) {
		case analytic.Sphere:
			t.row("  sphere", fmt.Sprintf("at %g, radius %g", s.Center, s.Radius))
		case analytic.Box:
			t.row("  box", fmt.Sprintf("at %g, size %g, turned %g", s.Center, s.Size, s.RotationDeg))
		case analytic.Polygon:
			t.row("  polygon", fmt.Sprintf("of %d vertices, round %.4g", len(s.Vertices), s.Bounds().Center))
		}
	}
}

func (w windowInfo) String() string {
	return fmt.Sprintf("%dx%d at %d,%d", w.Width, w.Height, w.X, w.Y)
}

func (p partInfo) write(t table) {
	title := displayName(p.File, "standard input")
	if p.Name != "" || p.Index > 0 {
		title += strings.TrimSpace(fmt.Sprintf(", part %d %s", p.Index, p.Name))
	}
	if title += ": "; p.Deep {
		title += "deep "
	}
	t.row(fmt.Sprintf("%s%s, compression %s, data %s, display %s, pixel aspect %.4g",
		title, p.Format, cmp.Or(p.Compression, "none"), p.Data, p.Display, p.PixelAspect))
	for _, c := range p.Channels {
		cells := []string{"  " + c.Name, c.Type}
		if c.Subsampled {
			cells = append(cells, "subsampled")
		}
		if s := c.ChannelStats; s != nil {
			cells = append(cells, fmt.Sprintf("crc32 %08x", s.CRC32))
			if s.Mean != nil {
				cells = append(cells, fmt.Sprintf("%.6g to %.6g", *s.Min, *s.Max), fmt.Sprintf("mean %.6g", *s.Mean))
			}
			if s.NonFinite > 0 {
				cells = append(cells, fmt.Sprintf("%d NaN or infinite", s.NonFinite))
			}
		}
		t.row(cells...)
	}
}
