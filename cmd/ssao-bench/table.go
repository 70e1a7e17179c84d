package main

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/ssao/ssao/internal/text"
)

// page builds text whose tables have their cells parted by tabs.
type page struct{ strings.Builder }

func (p *page) line(format string, args ...any) { fmt.Fprintf(p, format+"\n", args...) }

func (r *report) writeTables(w io.Writer) error {
	var p page
	p.line("%s, %d cores, %s, %s", text.Safe(r.Machine.CPU), r.Machine.Cores, r.Machine.OS, r.Machine.Go)
	p.methods(r)
	p.threads(r.Threads)
	p.sizes(r.Sizes)
	p.troubles(r.Troubles)
	p.yardsticks(r.Yardsticks, r.Methods[0].Scene)
	aligned := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	if _, err := io.WriteString(aligned, p.String()); err != nil {
		return err
	}
	return aligned.Flush()
}

func mean(all []measurement, of func(measurement) float64) (sum float64) {
	for _, m := range all {
		sum += of(m)
	}
	return sum / float64(len(all))
}

// several drops a lone scene, whose own column would repeat the mean.
func several(scenes []measurement) []measurement {
	if len(scenes) == 1 {
		return nil
	}
	return scenes
}

func (p *page) methods(r *report) {
	first := r.Methods[0]
	scenesOf := func(s setting) []measurement {
		return where(r.Methods, func(m measurement) bool { return m.setting == s })
	}
	p.line("\nMethods at %dx%d on %d threads, file to file; times in ms, as means over the scenes", first.Width, first.Height, first.Threads)
	heading := "method\tquality\tcpu\tread\tocclusion\tdenoise\twrite\ttotal\tG samples/s\tpeak MB\t"
	if r.hasErrors() {
		heading += "RMSE\t"
		for _, m := range several(scenesOf(first.setting)) {
			heading += text.Safe(m.Scene) + "\t"
		}
	}
	if first.Flicker != nil {
		heading += "flicker\t"
	}
	p.line("%s", heading)
	for _, row := range r.firstScene() {
		scenes := scenesOf(row.setting)
		ms := func(of func(stageSeconds) float64) float64 {
			return 1000 * mean(scenes, func(m measurement) float64 { return of(m.Seconds) })
		}
		fmt.Fprintf(p, "%s\t%s\t%s\t%.1f\t%.1f\t%.1f\t%.1f\t%.1f\t%.3f\t%.0f\t", row.Method, row.Quality, row.CPU,
			ms(func(s stageSeconds) float64 { return s.Read }),
			ms(func(s stageSeconds) float64 { return s.Occlusion }),
			ms(func(s stageSeconds) float64 { return s.Denoise }),
			ms(func(s stageSeconds) float64 { return s.Write }),
			ms(func(s stageSeconds) float64 { return s.Total }),
			mean(scenes, func(m measurement) float64 { return m.SamplesPerSecond / 1e9 }),
			mean(scenes, func(m measurement) float64 { return float64(m.PeakBytes) / 1e6 }))
		if r.hasErrors() {
			fmt.Fprintf(p, "%.4f\t", mean(scenes, func(m measurement) float64 { return *m.RMSE }))
			for _, m := range several(scenes) {
				fmt.Fprintf(p, "%.4f\t", *m.RMSE)
			}
		}
		if first.Flicker != nil {
			fmt.Fprintf(p, "%.4f\t", mean(scenes, func(m measurement) float64 { return *m.Flicker }))
		}
		p.line("")
	}
}

func (p *page) threads(all []measurement) {
	p.line("\nScaling with threads\nmethod\tthreads\ttotal ms\tspeed-up\tcomputing ms\tspeed-up\t")
	var one stageSeconds
	for _, m := range all {
		if m.Threads == 1 {
			one = m.Seconds
		}
		p.line("%s\t%d\t%.1f\t%.2f\t%.1f\t%.2f\t", m.Method, m.Threads, 1000*m.Seconds.Total, ratio(one.Total, m.Seconds.Total),
			1000*m.Seconds.computing(), ratio(one.computing(), m.Seconds.computing()))
	}
}

func (p *page) sizes(all []measurement) {
	p.line("\nScaling with size\nmethod\tsize\ttotal ms\tns/pixel\tpeak MB\tbytes/pixel\t")
	for _, m := range all {
		p.line("%s\t%dx%d\t%.1f\t%.1f\t%.0f\t%.1f\t", m.Method, m.Width, m.Height, 1000*m.Seconds.Total,
			1e9*m.Seconds.Total/m.pixels(), float64(m.PeakBytes)/1e6, float64(m.PeakBytes)/m.pixels())
	}
}

func (p *page) troubles(rows []troubledRow) {
	if len(rows) == 0 {
		return
	}
	fmt.Fprintf(p, "\nTroubled passes at %dx%d: RMSE, and with --no-mend\npass\twhite\t", rows[0].Width, rows[0].Height)
	for _, m := range rows[0].Methods {
		fmt.Fprintf(p, "%s %s\tunmended\t", m.Method, m.Quality)
	}
	for _, row := range rows {
		fmt.Fprintf(p, "\n%s\t%.4f\t", row.Trouble, row.WhiteRMSE)
		for _, m := range row.Methods {
			fmt.Fprintf(p, "%.4f\t%.4f\t", m.RMSE, m.UnmendedRMSE)
		}
	}
	p.line("")
}

func (p *page) yardsticks(y yardsticks, scene string) {
	p.line("\nYardsticks on %s; occlusion and denoising only, in ms and as multiples of our time", text.Safe(scene))
	heading := "method\tquality\tours\tGo twin\t×\t"
	if len(y.Cycles) > 0 {
		heading += "Cycles, to the same RMSE\t×\t"
	}
	if y.Embree != nil {
		heading += "Embree, to the same RMSE\t×\t"
	}
	p.line("%s", heading)
	for _, c := range y.Methods {
		fmt.Fprintf(p, "%s\t%s\t%.1f\t%.1f\t%.1f\t", c.Method, c.Quality, 1000*c.Seconds, 1000*c.PortableSeconds, ratio(c.PortableSeconds, c.Seconds))
		if len(y.Cycles) > 0 {
			fmt.Fprintf(p, "%.0f\t%.1f\t", 1000*c.CyclesSeconds, ratio(c.CyclesSeconds, c.Seconds))
		}
		if y.Embree != nil {
			fmt.Fprintf(p, "%.1f\t%.1f\t", 1000*c.EmbreeSeconds, ratio(c.EmbreeSeconds, c.Seconds))
		}
		p.line("")
	}
	p.line("\nDepth fetches alone: %.2f G/s; the cone method samples at %.0f%% of that", y.FetchesPerSecond/1e9, 100*y.ConeShareOfFetches)
	if y.NoCycles != "" {
		p.line("Cycles was not timed: %s", text.Safe(y.NoCycles))
	}
	for _, render := range y.Cycles {
		p.line("Cycles %s, %2d samples a pixel: %.0f ms, RMSE %.4f", text.Safe(y.Blender), render.Samples, 1000*render.Seconds, render.RMSE)
	}
	e := y.Embree
	if e == nil {
		p.line("Embree was not timed: %s", text.Safe(y.NoEmbree))
		return
	}
	p.line("\nEmbree %s, after %.0f ms to build its tree of %d triangles\nrays\tms\tRMSE\tfiltered ms\tRMSE\t", text.Safe(e.Version), 1000*e.BuildSeconds, e.Triangles)
	for i, raw := range e.Raw {
		p.line("%d\t%.1f\t%.4f\t%.1f\t%.4f\t", raw.Samples, 1000*raw.Seconds, raw.RMSE, 1000*e.Filtered[i].Seconds, e.Filtered[i].RMSE)
	}
}
