// Package sheet lays pictures out in a labelled grid.
package sheet

import (
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"

	"golang.org/x/image/draw"
	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

const (
	gap         = 8
	labelHeight = 26
	fontSize    = 15
	baseline    = 18
)

var (
	paper = image.NewUniform(color.Gray{Y: 0x20})
	ink   = image.NewUniform(color.Gray{Y: 0xe8})
)

// Tile is a picture and the line of text above it. A tile without a picture is left empty.
type Tile struct {
	Label   string
	Picture image.Image
}

// Fit returns the largest size of the given shape (width over height) with no side above limit.
func Fit(aspect float64, limit int) image.Point {
	side := func(share float64) int { return max(1, int(math.Round(float64(limit)*min(1, share)))) }
	return image.Pt(side(aspect), side(1/aspect))
}

// Scale returns a copy of the picture at the given size.
func Scale(picture image.Image, size image.Point) *image.RGBA {
	scaled := image.NewRGBA(image.Rectangle{Max: size})
	if bounds := picture.Bounds(); bounds.Size() == size {
		draw.Draw(scaled, scaled.Rect, picture, bounds.Min, draw.Src)
	} else {
		draw.BiLinear.Scale(scaled, scaled.Rect, picture, bounds, draw.Src, nil)
	}
	return scaled
}

// Draw places the tiles row by row, each scaled to size. Columns widen to hold the longest label.
func Draw(tiles []Tile, columns int, size image.Point) (*image.RGBA, error) {
	face, err := Face()
	if err != nil {
		return nil, fmt.Errorf("load the labels' font: %w", err)
	}
	cell := image.Pt(size.X, labelHeight+size.Y)
	for _, tile := range tiles {
		cell.X = max(cell.X, font.MeasureString(face, tile.Label).Ceil())
	}
	rows := (len(tiles) + columns - 1) / columns
	page := image.NewRGBA(image.Rect(0, 0, gap+columns*(cell.X+gap), rows*cell.Y+gap))
	draw.Draw(page, page.Rect, paper, image.Point{}, draw.Src)
	for i, tile := range tiles {
		corner := image.Pt(gap+i%columns*(cell.X+gap), i/columns*cell.Y)
		pen := font.Drawer{Dst: page, Src: ink, Face: face, Dot: fixed.P(corner.X, corner.Y+baseline)}
		pen.DrawString(tile.Label)
		if tile.Picture != nil {
			place := image.Rectangle{Max: size}.Add(corner).Add(image.Pt(0, labelHeight))
			draw.Draw(page, place, Scale(tile.Picture, size), image.Point{}, draw.Over)
		}
	}
	return page, nil
}

// Encode writes what [Draw] makes as an 8-bit PNG.
func Encode(w io.Writer, tiles []Tile, columns int, size image.Point) error {
	page, err := Draw(tiles, columns, size)
	if err != nil {
		return err
	}
	return png.Encode(w, page)
}

// Face returns the labels' font.
func Face() (font.Face, error) {
	outlines, err := opentype.Parse(goregular.TTF)
	if err != nil {
		return nil, err
	}
	return opentype.NewFace(outlines, &opentype.FaceOptions{Size: fontSize, DPI: 72, Hinting: font.HintingFull})
}
