// Command pictures draws the manual's pictures from the project's own scenes.
package main

import (
	"context"
	"image"
	"image/png"
	"io"
	"log"
	"os"
	"path/filepath"

	"github.com/ssao/ssao/internal/files"
	"github.com/ssao/ssao/internal/picture/demo"
	"github.com/ssao/ssao/internal/picture/sheet"
)

//go:generate go run . ../../../docs/images

// A figure is rendered at twice the size of its tiles, which smooths their edges.
var figures = []struct {
	name           string
	columns, width int
	tiles          func(context.Context, demo.Fidelity) ([]sheet.Tile, error)
}{
	{"before-after", 2, 560, beforeAfter},
	{"methods", 4, 368, methods},
	{"extras", 3, 368, extras},
	{"occluders", 2, 448, occluders},
	{"voxels", 2, 448, voxels},
	{"mending", 3, mendingWidth, mending},
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: pictures DIR")
	}
	if err := draw(context.Background(), os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func draw(ctx context.Context, dir string) error {
	for _, figure := range figures {
		size := image.Pt(figure.width, figure.width*9/16)
		tiles, err := figure.tiles(ctx, demo.Fidelity{Size: size.Mul(2), Rays: 128})
		if err != nil {
			return err
		}
		page, err := sheet.Draw(tiles, figure.columns, size)
		if err != nil {
			return err
		}
		encoder := png.Encoder{CompressionLevel: png.BestCompression}
		err = files.Write(ctx, filepath.Join(dir, figure.name+".png"), func(w io.Writer) error {
			return encoder.Encode(w, greyIfPossible(page))
		})
		if err != nil {
			return err
		}
	}
	return drawContext(ctx, dir)
}

// greyIfPossible halves the file of a picture that has no colour.
func greyIfPossible(page *image.RGBA) image.Image {
	grey := image.NewGray(page.Rect)
	for i := range grey.Pix {
		p := page.Pix[4*i:]
		if p[0] != p[1] || p[0] != p[2] {
			return page
		}
		grey.Pix[i] = p[0]
	}
	return grey
}
