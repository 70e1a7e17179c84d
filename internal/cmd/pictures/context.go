package main

import (
	"context"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/gif"
	"io"
	"os"
	"path/filepath"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/files"
	"github.com/ssao/ssao/internal/picture/sheet"
	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/internal/truth/scenes"
	"github.com/ssao/ssao/shot"
	"github.com/ssao/ssao/ssao"
)

const (
	filmFrames, filmContext = 12, 16
	filmGreys               = 64
	filmDelay               = 14 // hundredths of a second
)

// drawContext writes context.gif: a camera move, without and with --context.
func drawContext(ctx context.Context, dir string) error {
	film, err := contextFilm(ctx, image.Pt(288, 162))
	if err != nil {
		return err
	}
	return files.Write(ctx, filepath.Join(dir, "context.gif"), func(w io.Writer) error { return gif.EncodeAll(w, film) })
}

func contextFilm(ctx context.Context, size image.Point) (film *gif.GIF, err error) {
	folder, err := os.MkdirTemp("", "ssao-context")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	o, err := renderMove(ctx, folder, size)
	if err != nil {
		return nil, err
	}
	tiles := make([][]sheet.Tile, filmFrames)
	for _, o.Context = range []int{0, filmContext} {
		s, err := shot.Open(o)
		if err != nil {
			return nil, err
		}
		for number := range tiles {
			mask, err := maskOf(ctx, s, number)
			if err != nil {
				return nil, err
			}
			tiles[number] = append(tiles[number], sheet.Tile{Label: fmt.Sprint("--context ", o.Context), Picture: sheet.Grey(mask)})
		}
	}
	film = &gif.GIF{}
	for _, pair := range tiles {
		page, err := sheet.Draw(pair, 2, size)
		if err != nil {
			return nil, err
		}
		film.Image, film.Delay = append(film.Image, inGreys(page)), append(film.Delay, filmDelay)
	}
	return film, nil
}

// renderMove saves a close view of the still life, and returns the options for it. The power makes changes easy to see.
func renderMove(ctx context.Context, folder string, size image.Point) (shot.Options, error) {
	scene := scenes.StillLife()
	view := scene.View
	view.Target, view.FOV = vec{0.1, 0.5, 0.85}, 27
	o := shot.Options{Source: gbuffer.Source{Depth: filepath.Join(folder, "%d.exr")}, Occlusion: ssao.DefaultOptions()}
	o.Occlusion.Method, o.Occlusion.Radius, o.Occlusion.Power = ssao.Horizon, scene.Radius, 2
	for number := -filmContext; number < filmFrames+filmContext; number++ {
		scene.View = scenes.Orbiting(-0.6)(view, number)
		g, err := scene.Render(ctx, size.X, size.Y, 0)
		if err != nil {
			return o, err
		}
		as, passes := gbuffer.Output{BitDepth: 32, Names: []string{"Z", "N.X", "N.Y", "N.Z"}}, append([]*gbuffer.Plane{g.Depth}, raytrace.WorldNormals(g)...)
		if err := gbuffer.Save(ctx, filepath.Join(folder, fmt.Sprint(number, ".exr")), as, passes...); err != nil {
			return o, err
		}
	}
	return o, nil
}

func maskOf(ctx context.Context, s *shot.Shot, number int) (*gbuffer.Plane, error) {
	f, err := s.Load(ctx, number)
	if err != nil {
		return nil, err
	}
	r, err := f.Compute(ctx)
	if err != nil {
		return nil, err
	}
	return r.Mask, nil
}

// inGreys does not dither, which would look like the noise that the film is about.
func inGreys(page *image.RGBA) *image.Paletted {
	greys := make(color.Palette, filmGreys)
	for i := range greys {
		greys[i] = color.Gray{Y: uint8(i * 255 / (filmGreys - 1))}
	}
	picture := image.NewPaletted(page.Rect, greys)
	for i := range picture.Pix {
		picture.Pix[i] = uint8((int(page.Pix[4*i])*(filmGreys-1) + 127) / 255)
	}
	return picture
}
