package flat

import (
	"context"
	"image"
	"image/color"

	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/parallel"
)

// PaletteChannels counts the channels that a palette needs: optimisers store plain grey images this way.
func PaletteChannels(palette color.Palette) int {
	colors, alpha := 1, 0
	for _, entry := range palette {
		c := straight(entry)
		if c[0] != c[1] || c[0] != c[2] {
			colors = 3
		}
		if c[3] != 0xff {
			alpha = 1
		}
	}
	return colors + alpha
}

// straight returns a palette entry's stored values; image/png gives an entry with alpha as a color.NRGBA.
func straight(entry color.Color) [4]uint8 {
	c, _ := color.NRGBAModel.Convert(entry).(color.NRGBA)
	return [4]uint8{c.R, c.G, c.B, c.A}
}

// ImageBytes bounds the image.Image that a library decodes f to: anything but plain grey gets four channels.
func (f *File) ImageBytes(plainGrey bool) int64 {
	pixel := Sample{Kind: f.Kind}.Size()
	if !plainGrey {
		pixel = 4*pixel + 1 // and a palette's index
	}
	return int64(pixel) * int64(f.Width) * int64(f.Height)
}

// UnpackImage fills the planes that are not nil with the values that image/png or x/image/tiff decoded,
// bypassing the color methods, which premultiply.
func UnpackImage(ctx context.Context, planes [][]float32, img image.Image, threads int) error {
	var (
		pix  []byte
		kind = raster.Uint8
	)
	switch img := img.(type) {
	case *image.Gray:
		pix = img.Pix
	case *image.RGBA:
		pix = img.Pix
	case *image.NRGBA:
		pix = img.Pix
	case *image.Gray16:
		pix, kind = img.Pix, raster.Uint16
	case *image.RGBA64:
		pix, kind = img.Pix, raster.Uint16
	case *image.NRGBA64:
		pix, kind = img.Pix, raster.Uint16
	case *image.Paletted:
		pix = expand(img)
	default:
		return Unsupported("its pixels decode as %T", img)
	}
	width, height := img.Bounds().Dx(), img.Bounds().Dy()
	sample, rowBytes := Sample{Kind: kind, BigEndian: true}, len(pix)/height
	slots := make([][]float32, rowBytes/width/sample.Size())
	if len(planes) == 2 { // grey with alpha arrives as R, G, B, A
		slots[0], slots[3] = planes[0], planes[1]
	} else {
		copy(slots, planes)
	}
	return parallel.Each(ctx, height, threads, func(_, y int) {
		sample.UnpackPixels(slots, y*width, width, pix[y*rowBytes:])
	})
}

func expand(img *image.Paletted) []byte {
	var table [256][4]uint8
	for i, entry := range img.Palette {
		table[i] = straight(entry)
	}
	pix := make([]byte, 4*len(img.Pix))
	for i, index := range img.Pix {
		*(*[4]uint8)(pix[4*i:]) = table[index]
	}
	return pix
}
