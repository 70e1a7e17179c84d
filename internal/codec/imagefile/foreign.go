package imagefile

import (
	"bytes"

	"github.com/ssao/ssao/internal/codec/flat"
)

const (
	convert = "convert it with `oiiotool FILE -o FILE.tif`"
	lossy   = "its lossy 8-bit values are too coarse for a pass, so save the pass as EXR or 16-bit PNG"
	unpack  = "unpack it first"
	extract = "write its frames as EXR or 16-bit PNG files"
)

// foreign lists files that people mistake for ones we read, each by the bytes found at an offset.
var foreign = []struct {
	offset              int
	magic, what, remedy string
}{
	{0, "\xff\xd8\xff", "a JPEG", lossy},
	{0, "GIF8", "a GIF", lossy},
	{8, "WEBP", "a WebP image", lossy},
	{0, "\xff\x0a", "a JPEG XL image", "convert it with `djxl FILE FILE.pfm`"},
	{4, "JXL ", "a JPEG XL image", "convert it with `djxl FILE FILE.pfm`"},
	{4, "jP  ", "a JPEG 2000 image", convert},
	{0, "\xff\x4f\xff\x51", "a JPEG 2000 image", convert},
	{4, "ftypavi", "an AVIF image", convert},
	{4, "ftyphei", "a HEIF image", convert},
	{4, "ftypmif1", "a HEIF image", convert},
	{4, "ftyp", "an MP4 or QuickTime movie", extract},
	{8, "AVI ", "an AVI movie", extract},
	{0, "\x1a\x45\xdf\xa3", "a Matroska or WebM movie", extract},
	{0, "8BPS", "a Photoshop document", convert},
	{0, "SDPX", "a DPX image", convert},
	{0, "XPDS", "a DPX image", convert},
	{0, "\x80\x2a\x5f\xd7", "a Cineon image", convert},
	{0, "DDS ", "a DDS texture", convert},
	{0, "FOR4", "a Maya IFF image", convert},
	{0, "\x01\xda", "an SGI image", convert},
	{0, "SIMPLE  =", "a FITS image", convert},
	{0, "BM", "a BMP image", convert},
	{0, "P2", "a PGM image", convert},
	{0, "P5", "a PGM image", convert},
	{0, "P3", "a PPM image", convert},
	{0, "P6", "a PPM image", convert},
	{0, "PK\x03\x04", "a ZIP archive (a NumPy .npz is one)", unpack},
	{0, "\x1f\x8b", "compressed with gzip", unpack},
	{0, "\x28\xb5\x2f\xfd", "compressed with Zstandard", unpack},
	{0, "\x89HDF", "an HDF5 file", "save the array with numpy.save"},
	{0, "MATLAB", "a MATLAB file", "save the array with numpy.save"},
	{0, "BLENDER", "a Blender scene", "render its depth and normal passes to EXR"},
	{0, "VOX ", "a MagicaVoxel model", "give it with --voxels"},
	{0, "version https://git-lfs", "a Git LFS pointer", "fetch the image with `git lfs pull`"},
	{0, "<!DOCTYPE html", "a web page", "download the image itself"},
	{0, "<html", "a web page", "download the image itself"},
}

// refuse says what a file that no codec claims is.
func refuse(head []byte) error {
	if len(head) == 0 {
		return flat.Damaged("it is empty")
	}
	if len(bytes.Trim(head, "\x00")) == 0 {
		return flat.Damaged("it starts with nothing but zeros")
	}
	for _, f := range foreign {
		if len(head) > f.offset && bytes.HasPrefix(head[f.offset:], []byte(f.magic)) {
			return flat.Unsupported("it is %s; %s", f.what, f.remedy)
		}
	}
	return flat.Unsupported("it is not an EXR, PFM, PNG, TIFF, Radiance or NumPy file; if it is an image, %s", convert)
}
