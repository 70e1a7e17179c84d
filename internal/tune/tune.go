// Package tune serves the page on which a look is adjusted by eye. It knows nothing of flags but their
// names: the command parses what the page sends, so the page and the command line cannot disagree.
package tune

import (
	"context"
	"net/url"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/shot"
	"github.com/ssao/ssao/ssao"
	"github.com/ssao/ssao/ssao/analytic"
	"github.com/ssao/ssao/ssao/voxel"
)

// Project is what the page works on. Its functions are called one at a time.
type Project struct {
	Name string `json:"name"`
	// Frames are those that can be shown. A lone frame is 0.
	Frames  []int         `json:"frames"`
	Methods []ssao.Method `json:"methods"`
	// Flags are those that the page may change, with their values at the start.
	Flags url.Values `json:"flags"`
	// Defaults are the values of those flags when they are left out.
	Defaults map[string]string `json:"defaults"`

	Load  func(ctx context.Context, number int) (*Frame, error) `json:"-"`
	Parse func(flags url.Values) (*Look, error)                 `json:"-"`
}

// Frame is a frame as the command would load it.
type Frame struct {
	*shot.Frame
	// Source has the colour's file, if one was named, even where the G-buffer has no colour.
	Source    gbuffer.Source
	Occluders *analytic.Scene
	Voxels    *voxel.Grid
}

// Look is what the command makes of the page's flags.
type Look struct {
	Options          ssao.Options
	Channels         ssao.Channels
	Excludes, Mattes []string
	// Command and Settings are a command line and a settings file that give the same mask.
	Command, Settings string
	Warnings          []string
	// InContext, if not nil, computes a frame's unshaped result with the help of the frames around it.
	InContext func(ctx context.Context, number int) (*shot.Result, error)
}
