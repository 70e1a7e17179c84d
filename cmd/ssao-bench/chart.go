package main

import (
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"math"
	"slices"

	"golang.org/x/image/font"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"

	"github.com/ssao/ssao/internal/picture/sheet"
	"github.com/ssao/ssao/internal/text"
	"github.com/ssao/ssao/ssao"
)

var (
	chartPage = image.Rect(0, 0, 960, 560)
	chartPlot = image.Rect(70, 60, 770, 500)

	ink       = color.NRGBA{0x22, 0x22, 0x22, 0xff}
	embreeInk = color.NRGBA{0x00, 0x9e, 0x73, 0xff}
	gridInk   = color.NRGBA{0xe2, 0xe2, 0xe2, 0xff}
	methodInk = map[ssao.Method]color.NRGBA{ssao.Cone: {0xd5, 0x5e, 0x00, 0xff}, ssao.Horizon: {0x00, 0x72, 0xb2, 0xff}}
)

// curve is one line of the chart.
type curve struct {
	name   string
	ink    color.NRGBA
	points []chartPoint
}

type chartPoint struct {
	label         string
	seconds, rmse float64
}

// curves has one for each method and CPU path, and one for each rival, all on the first scene.
func (r *report) curves() (all []curve) {
	for _, m := range r.firstScene() {
		name, shade, label := fmt.Sprintf("%s, %s", m.Method, m.CPU), methodInk[m.Method], string(m.Quality)
		if m.CPU != r.Methods[0].CPU {
			shade.A, label = 0x60, ""
		}
		if len(all) == 0 || all[len(all)-1].name != name {
			all = append(all, curve{name: name, ink: shade})
		}
		last := &all[len(all)-1]
		last.points = append(last.points, chartPoint{label, m.Seconds.computing(), *m.RMSE})
	}
	all = appendRival(all, "Cycles, by samples", ink, r.Yardsticks.Cycles)
	if embree := r.Yardsticks.Embree; embree != nil {
		all = appendRival(all, "Embree, filtered", embreeInk, embree.Filtered)
	}
	return all
}

func appendRival(all []curve, name string, ink color.NRGBA, renders []rivalRender) []curve {
	if len(renders) == 0 {
		return all
	}
	rival := curve{name: name, ink: ink}
	for _, render := range renders {
		rival.points = append(rival.points, chartPoint{fmt.Sprint(render.Samples), render.Seconds, render.RMSE})
	}
	return append(all, rival)
}

// chart has a logarithmic axis of time and a linear one of error.
type chart struct {
	page                    *image.RGBA
	face                    font.Face
	firstDecade, lastDecade float64
	errorStep, topError     float64
}

const (
	leastSeconds = 1e-4
	roomyDecades = 4 // with more, only the decades are numbered
)

func (r *report) writeChart(w io.Writer) error {
	face, err := sheet.Face()
	if err != nil {
		return err
	}
	c, curves, first := &chart{page: image.NewRGBA(chartPage), face: face}, r.curves(), r.Methods[0]
	draw.Draw(c.page, chartPage, image.White, image.Point{}, draw.Src)
	c.fit(curves)
	c.write(chartPlot.Min.X, 30, 0, ink, fmt.Sprintf("RMSE against ray tracing: %s, %dx%d, %d threads, %s",
		text.Safe(first.Scene), first.Width, first.Height, first.Threads, r.Machine.CPU))
	c.axes()
	for i, curve := range curves {
		c.plot(curve)
		key := image.Pt(chartPlot.Max.X+24, chartPlot.Min.Y+10+24*i)
		c.dot(key, curve.ink)
		c.write(key.X+12, key.Y+5, 0, ink, curve.name)
	}
	return png.Encode(w, c.page)
}

func (c *chart) fit(curves []curve) {
	var decades []float64
	worst := 0.01
	for _, curve := range curves {
		for _, p := range curve.points {
			decades, worst = append(decades, math.Log10(max(p.seconds, leastSeconds))), max(worst, p.rmse)
		}
	}
	c.firstDecade, c.lastDecade = math.Floor(slices.Min(decades)), math.Floor(slices.Max(decades))+1
	for _, c.errorStep = range []float64{0.005, 0.01, 0.02, 0.05, 0.1, 0.2} {
		if worst < 8*c.errorStep {
			break
		}
	}
	c.topError = math.Ceil(1.05*worst/c.errorStep) * c.errorStep
}

func (c *chart) place(seconds, rmse float64) image.Point {
	across := (math.Log10(max(seconds, leastSeconds)) - c.firstDecade) / (c.lastDecade - c.firstDecade)
	return image.Pt(chartPlot.Min.X+int(math.Round(across*float64(chartPlot.Dx()))),
		chartPlot.Max.Y-int(math.Round(rmse/c.topError*float64(chartPlot.Dy()))))
}

func (c *chart) axes() {
	rule := func(r image.Rectangle) { draw.Draw(c.page, r, image.NewUniform(gridInk), image.Point{}, draw.Src) }
	for decade := c.firstDecade; decade <= c.lastDecade; decade++ {
		for _, multiple := range []float64{1, 2, 5} {
			seconds := multiple * math.Pow(10, decade)
			if x := c.place(seconds, 0).X; x <= chartPlot.Max.X {
				rule(image.Rect(x, chartPlot.Min.Y, x+1, chartPlot.Max.Y))
				if multiple == 1 || c.lastDecade-c.firstDecade <= roomyDecades {
					c.write(x, chartPlot.Max.Y+20, 0.5, ink, fmt.Sprintf("%.6g", 1000*seconds))
				}
			}
		}
	}
	for rmse := 0.0; rmse < c.topError+c.errorStep/2; rmse += c.errorStep {
		y := c.place(1, rmse).Y
		rule(image.Rect(chartPlot.Min.X, y, chartPlot.Max.X, y+1))
		c.write(chartPlot.Min.X-8, y+5, 1, ink, fmt.Sprintf("%.3g", rmse))
	}
	c.write((chartPlot.Min.X+chartPlot.Max.X)/2, chartPlot.Max.Y+45, 0.5, ink, "milliseconds of computing, without reading or writing")
}

func (c *chart) plot(curve curve) {
	for i, p := range curve.points {
		at := c.place(p.seconds, p.rmse)
		if i > 0 {
			c.stroke(c.place(curve.points[i-1].seconds, curve.points[i-1].rmse), at, curve.ink)
		}
		c.dot(at, curve.ink)
		c.write(at.X, at.Y+[2]int{-10, 21}[i%2], 0.5, curve.ink, p.label) // by turns, so that neighbours do not collide
	}
}

// write sets a line of text, with the given share of its width to the left of x.
func (c *chart) write(x, y int, share float64, shade color.NRGBA, line string) {
	x -= int(share * float64(font.MeasureString(c.face, line).Ceil()))
	(&font.Drawer{Dst: c.page, Src: image.NewUniform(shade), Face: c.face, Dot: fixed.P(x, y)}).DrawString(line)
}

func (c *chart) dot(at image.Point, shade color.NRGBA) { c.capsule(at, at, 5, shade) }

func (c *chart) stroke(from, to image.Point, shade color.NRGBA) { c.capsule(from, to, 1, shade) }

// capsule fills what lies within a radius of a segment.
func (c *chart) capsule(from, to image.Point, radius float64, shade color.NRGBA) {
	const steps = 8
	outline := vector.NewRasterizer(chartPage.Dx(), chartPage.Dy())
	heading, pen := math.Atan2(float64(to.Y-from.Y), float64(to.X-from.X)), outline.MoveTo
	for half, end := range []image.Point{to, from} {
		for i := range steps + 1 {
			sin, cos := math.Sincos(heading + math.Pi*(float64(half)+float64(i)/steps-0.5))
			pen(float32(float64(end.X)+radius*cos), float32(float64(end.Y)+radius*sin))
			pen = outline.LineTo
		}
	}
	outline.ClosePath()
	outline.Draw(c.page, chartPage, image.NewUniform(shade), image.Point{})
}
