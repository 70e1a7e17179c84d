// Package imagefile picks the codec: by content for reading, and by name for writing.
package imagefile

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/ssao/ssao/internal/codec/exr"
	"github.com/ssao/ssao/internal/codec/flat"
	"github.com/ssao/ssao/internal/codec/npy"
	"github.com/ssao/ssao/internal/codec/pfm"
	"github.com/ssao/ssao/internal/codec/png"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/codec/rgbe"
	"github.com/ssao/ssao/internal/codec/tiff"
	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/internal/text"
)

// File is an open image, and a raster.DeepFile. Its errors start with its name.
type File struct {
	raster.File
	Name   string
	Format Format
	closer io.Closer
}

// Open reads and checks the header of the file at path. A pipe is read whole.
func Open(path string) (*File, error) {
	f, err := openPath(path)
	return f, named(path, err)
}

func openPath(path string) (*File, error) {
	disk, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	f, err := openDisk(disk)
	if err != nil {
		_ = disk.Close() // nothing was written, and err says more
		return nil, err
	}
	f.closer = disk
	return f, nil
}

func openDisk(disk *os.File) (*File, error) {
	info, err := disk.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("it is a folder; name an image in it")
	case info.Mode()&fs.ModeDevice != 0:
		return nil, errors.New("it is a device; name an image file")
	case info.Mode().IsRegular():
		return open(disk.Name(), disk, info.Size())
	}
	pipe := bufio.NewReader(disk)
	if head, _ := pipe.Peek(npy.MagicBytes); npy.Sniff(head) { // a failure comes again below
		array, err := npy.Drain(pipe)
		return &File{File: array, Name: disk.Name(), Format: NPY}, err
	}
	data, err := memory.ReadAll(pipe, 0)
	if err != nil {
		return nil, err
	}
	return open(disk.Name(), bytes.NewReader(data), int64(len(data)))
}

// FromBytes is Open for a file in memory. The name is for messages.
func FromBytes(name string, data []byte) (*File, error) {
	f, err := open(name, bytes.NewReader(data), int64(len(data)))
	return f, named(name, err)
}

func open(name string, r io.ReaderAt, size int64) (*File, error) {
	head, err := flat.Head(r, size, 256)
	if err != nil {
		return nil, err
	}
	f := &File{Name: name}
	switch {
	case exr.Sniff(head):
		f.Format = EXR
		f.File, err = exr.Open(r, size)
	case pfm.Sniff(head):
		f.Format = PFM
		f.File, err = pfm.Open(r, size)
	case png.Sniff(head):
		f.Format = PNG
		f.File, err = png.Open(r, size)
	case tiff.Sniff(head):
		f.Format = TIFF
		f.File, err = tiff.Open(r, size)
	case rgbe.Sniff(head):
		f.Format = Radiance
		f.File, err = rgbe.Open(r, size)
	case npy.Sniff(head):
		f.Format = NPY
		f.File, err = npy.Open(r, size)
	default:
		err = refuse(head)
	}
	if err != nil {
		return nil, err
	}
	return f, nil
}

// EXR returns the codec's own file, or nil for another format.
func (f *File) EXR() *exr.File {
	file, _ := f.File.(*exr.File)
	return file
}

// Read implements raster.File.
func (f *File) Read(ctx context.Context, part int, channels []int, threads int) ([][]float32, error) {
	planes, err := f.File.Read(ctx, part, channels, threads)
	return planes, named(f.Name, err)
}

// ReadDeep implements raster.DeepFile.
func (f *File) ReadDeep(ctx context.Context, part int, channels []int, threads int) (*raster.Deep, error) {
	file, ok := f.File.(raster.DeepFile)
	if !ok {
		return nil, named(f.Name, errors.New("it is not a deep image"))
	}
	deep, err := file.ReadDeep(ctx, part, channels, threads)
	return deep, named(f.Name, err)
}

// Close releases the file.
func (f *File) Close() error {
	if f.closer == nil {
		return nil
	}
	return named(f.Name, f.closer.Close())
}

// named puts the file's name, once, in front of an error.
func named(name string, err error) error {
	if err == nil {
		return nil
	}
	if disk, ok := errors.AsType[*fs.PathError](err); ok {
		err = disk.Err
	}
	return fmt.Errorf("%s: %w", text.Safe(name), err)
}
