package gbuffer

import (
	"cmp"
	"errors"
	"fmt"
	"image"

	"github.com/ssao/ssao/internal/codec/imagefile"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/load/passes"
	"github.com/ssao/ssao/internal/text"
)

// input is one pass of one file.
type input struct {
	passes.Pass
	path    string
	file    *imagefile.File
	catalog *passes.Catalog
	// covers is where its data window lies among the main pass's windows.
	covers image.Rectangle
	// planes holds Channels once they are read.
	planes [][]float32
	// whole holds them over covers, for a colour pass that reaches outside the main data window.
	whole [][]float32
}

func (in *input) part() *raster.Part           { return &in.file.Parts()[in.Part] }
func (in *input) channel(i int) raster.Channel { return in.part().Channels[in.Channels[i]] }
func (in *input) kind(i int) raster.Kind       { return in.channel(i).Kind }
func (in *input) sharesPart(other *input) bool { return in.file == other.file && in.Part == other.Part }

func (in *input) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", text.Safe(in.file.Name), fmt.Errorf(format, args...))
}

// open opens each path once.
func (l *loader) open(path string) (file *imagefile.File, err error) {
	if file = l.files[path]; file != nil {
		return file, nil
	}
	if file, err = imagefile.Open(path); err == nil {
		l.files[path] = file
	}
	return file, err
}

func (l *loader) closeFiles() {
	for _, file := range l.files {
		_ = file.Close() // it was only read
	}
}

// locate opens a file and has find choose a pass in it.
func (l *loader) locate(path string, find func(*passes.Catalog) (passes.Pass, error)) (*input, error) {
	file, err := l.open(path)
	if err != nil {
		return nil, err
	}
	in := &input{path: path, file: file}
	if in.catalog, err = passes.New(file.Parts(), l.View); err == nil {
		in.Pass, err = find(in.catalog)
	}
	if err != nil {
		return nil, in.errorf("%w", err)
	}
	return in, nil
}

// locateBeside finds a pass in the file that was given for it or, failing a path, by name in the
// main file, which need not have it. A channel is the user's choice.
func (l *loader) locateBeside(kind passes.Kind, path, channel string) (*input, error) {
	in, err := l.locate(cmp.Or(path, l.main.path), func(c *passes.Catalog) (passes.Pass, error) {
		switch {
		case channel != "":
			return c.Named(kind, channel)
		case path != "":
			return c.FindAlone(kind, l.main.Scope)
		}
		return c.Find(kind, l.main.Scope)
	})
	if path == "" && errors.Is(err, passes.ErrNotFound) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	return in, l.align(in)
}

// locatePasses reads only headers, so that a wrong file is refused at once.
func (l *loader) locatePasses() (err error) {
	if err := l.locateMain(); err != nil {
		return err
	}
	if !l.RebuildNormals {
		if l.normal, err = l.locateBeside(passes.Normal, l.Normal, l.NormalChannel); err != nil {
			return err
		}
	}
	if l.position == nil {
		// Beside depth it is only a help, so one that the user did not ask for may be of no use.
		if l.position, err = l.locateBeside(passes.Position, l.Position, ""); err != nil && l.Position != "" {
			return err
		} else if err != nil || l.position != nil && (l.position.part().Deep || l.main.part().Deep) {
			l.position = nil
		}
	}
	if l.BackDepth != "" {
		if l.back, err = l.locateBeside(passes.Depth, l.BackDepth, ""); err != nil {
			return err
		}
	}
	if l.WantColor {
		return l.locateColor()
	}
	return nil
}

func (l *loader) locateMain() (err error) {
	isPosition := l.Depth == ""
	l.main, err = l.locate(cmp.Or(l.Depth, l.Position), func(c *passes.Catalog) (passes.Pass, error) {
		if isPosition {
			return c.FindAlone(passes.Position, "")
		}
		if l.DepthChannel != "" {
			return c.Named(passes.Depth, l.DepthChannel)
		}
		if _, err := c.Find(passes.Depth, ""); errors.Is(err, passes.ErrNotFound) && l.Position == "" {
			if pass, err := c.Find(passes.Position, ""); !errors.Is(err, passes.ErrNotFound) {
				isPosition = true
				return pass, err
			}
		}
		return c.FindAlone(passes.Depth, "")
	})
	if err != nil {
		return err
	}
	if l.View != "" && l.main.catalog.View == "" {
		return l.main.errorf("it has no views, so --view %q cannot choose one", l.View)
	}
	if isPosition {
		l.position = l.main
	} else {
		l.depth = l.main
	}
	part := l.main.part()
	l.window, l.main.covers = Window{Data: part.Data, Display: part.Display, PixelAspect: cmp.Or(part.PixelAspect, 1)}, part.Data
	return nil
}

func (l *loader) locateColor() (err error) {
	if l.color, err = l.locateBeside(passes.Color, l.Color, ""); err != nil {
		return err
	}
	if l.color == nil || l.Color == "" && l.color.sharesPart(l.main) && l.color.Channels[0] == l.main.Channels[0] {
		return l.main.errorf("it has no colour pass; give one with --color")
	}
	if l.color.Alpha >= 0 {
		l.color.Channels = append(l.color.Channels, l.color.Alpha)
	}
	return nil
}

// align places a pass by its display window or, if it was saved without one, by its pixels.
func (l *loader) align(in *input) error {
	switch part := in.part(); {
	case part.Display.Size() == l.window.Display.Size():
		in.covers = part.Data.Add(l.window.Display.Min.Sub(part.Display.Min))
	case part.Data.Size() == l.window.Data.Size():
		in.covers = l.window.Data
	default:
		return in.errorf("its size is %dx%d, but that of %s is %dx%d; render the passes at one size",
			part.Display.Dx(), part.Display.Dy(), text.Safe(l.main.file.Name), l.window.Display.Dx(), l.window.Display.Dy())
	}
	return nil
}
