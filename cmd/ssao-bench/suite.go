package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"time"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/ssao"
)

const maxRepeats = 5

// suite runs a plan, with its files in dir.
type suite struct {
	*plan
	dir string
	say func(format string, args ...any)
}

func (s *suite) measure(ctx context.Context) (*report, error) {
	subjects, err := s.subjects(ctx)
	if err != nil {
		return nil, err
	}
	r, all := &report{Machine: thisMachine()}, settings(s.threads)
	for _, subject := range subjects {
		s.say("measuring the methods on %s", subject.name)
		if err := s.measureEach(ctx, &r.Methods, subject, all); err != nil {
			return nil, err
		}
		if subject.scene == nil {
			continue
		}
		if err := s.measureFlicker(ctx, subject, r.Methods[len(r.Methods)-len(all):]); err != nil {
			return nil, err
		}
	}
	first := subjects[0]
	defaults := slices.DeleteFunc(slices.Clone(all), func(o setting) bool { return o.Quality != ssao.Normal || o.CPU != all[0].CPU })
	s.say("measuring scaling with threads")
	if err := s.measureEach(ctx, &r.Threads, first, withEachThreadCount(defaults)); err != nil {
		return nil, err
	}
	g, _, err := gbuffer.Load(ctx, first.source)
	if err != nil {
		return nil, err
	}
	for _, height := range s.heights {
		s.say("measuring at %dp", height)
		if err := s.measureResized(ctx, &r.Sizes, first, g, height, defaults); err != nil {
			return nil, err
		}
	}
	if first.scene != nil {
		s.say("measuring on troubled passes")
		if r.Troubles, err = s.measureTroubles(ctx); err != nil {
			return nil, err
		}
	}
	s.say("measuring the yardsticks")
	r.Yardsticks, err = s.yardsticks(ctx, first, g, r.firstScene())
	return r, err
}

func (s *suite) subjects(ctx context.Context) (all []*subject, err error) {
	if s.source.Depth != "" {
		user, err := s.ownPasses(ctx)
		return []*subject{user}, err
	}
	s.say("ray tracing the scenes")
	all = make([]*subject, s.scenes)
	for i := range all {
		if all[i], err = generate(ctx, ownScenes[i](), wideSize(s.height), s.dir); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// withEachThreadCount repeats each setting for 1, 2, 4, … threads, up to its own.
func withEachThreadCount(settings []setting) (all []setting) {
	for _, s := range settings {
		for threads := 1; threads < 2*s.Threads; threads *= 2 {
			all = append(all, setting{s.Method, s.Quality, s.CPU, min(threads, s.Threads)})
		}
	}
	return all
}

func (s *suite) measureResized(ctx context.Context, into *[]measurement, like *subject, g *gbuffer.GBuffer, height int, settings []setting) error {
	g, err := resized(ctx, g, height)
	if err != nil {
		return err
	}
	frame := newSubject(like.name, g, like.radius)
	if frame.source, err = savePasses(ctx, g, filepath.Join(s.dir, "resized")); err != nil {
		return err
	}
	return s.measureEach(ctx, into, frame, settings)
}

func (s *suite) measureEach(ctx context.Context, into *[]measurement, frame *subject, settings []setting) error {
	debug.FreeOSMemory() // so that neither the collector nor its memory is in the workers' way
	for _, setting := range settings {
		m, err := s.measureOne(ctx, frame, setting)
		if err != nil {
			return fmt.Errorf("%s at %dx%d: %w", frame.name, frame.size.X, frame.size.Y, err)
		}
		*into = append(*into, m)
	}
	return nil
}

func (s *suite) measureOne(ctx context.Context, frame *subject, setting setting) (measurement, error) {
	j := job{setting, frame.source, frame.radius, filepath.Join(s.dir, "mask.exr")}
	m := measurement{Scene: frame.name, Width: frame.size.X, Height: frame.size.Y, Radius: frame.radius, setting: setting}
	err := s.repeat(func() error {
		_ = os.Remove(j.Output) // some file systems flush when a rename replaces a file
		c, err := j.inOwnProcess(ctx)
		if m.Seconds.Total == 0 || c.Seconds.Total < m.Seconds.Total {
			m.cost = c
		}
		return err
	})
	if err != nil {
		return m, err
	}
	m.SamplesPerSecond = ratio(float64(m.SamplesPerPixel)*float64(frame.foreground), m.Seconds.Occlusion)
	if frame.truth == nil {
		return m, nil
	}
	mask, err := readMask(ctx, j.Output, "", frame.size)
	if err == nil {
		m.RMSE = new(frame.truth.rmse(mask))
	}
	return m, err
}

// repeat calls once at least once, and again while the plan's patience lasts.
func (s *suite) repeat(once func() error) error {
	start := time.Now()
	for range maxRepeats {
		if err := once(); err != nil || time.Since(start) >= s.patience {
			return err
		}
	}
	return nil
}

// ratio is 0 where a coarse clock saw no time pass: JSON has no infinity.
func ratio(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}

// yardsticks takes the measurements of one frame, whose passes are g.
func (s *suite) yardsticks(ctx context.Context, frame *subject, g *gbuffer.GBuffer, measured []measurement) (y yardsticks, err error) {
	fastest := where(measured, func(m measurement) bool { return m.CPU == measured[0].CPU })
	portable := where(measured, func(m measurement) bool { return m.CPU == ssao.Portable })
	cone := where(fastest, func(m measurement) bool { return m.Method == ssao.Cone && m.Quality == ssao.Normal })[0]
	loop := newFetchLoop(g, frame.radius, cone.SamplesPerPixel)
	err = s.repeat(func() error {
		start := time.Now()
		_, err := loop.run(ctx, s.threads)
		y.FetchesPerSecond = max(y.FetchesPerSecond, ratio(loop.fetches(), time.Since(start).Seconds()))
		return err
	})
	if err != nil {
		return y, err
	}
	y.ConeShareOfFetches = ratio(cone.SamplesPerSecond, y.FetchesPerSecond)
	if y.Blender, y.Cycles, err = s.timeCycles(ctx, frame); err != nil {
		y.NoCycles = err.Error()
	}
	if y.Embree, err = s.timeEmbree(ctx, frame); err != nil {
		y.NoEmbree = err.Error()
	}
	for i, m := range fastest {
		c := comparison{setting: m.setting, Seconds: m.Seconds.computing(), PortableSeconds: portable[i].Seconds.computing()}
		if len(y.Cycles) > 0 {
			c.CyclesSeconds = secondsToReach(y.Cycles, *m.RMSE)
		}
		if y.Embree != nil {
			c.EmbreeSeconds = y.Embree.secondsToReach(*m.RMSE)
		}
		y.Methods = append(y.Methods, c)
	}
	return y, ctx.Err()
}
