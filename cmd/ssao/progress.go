package main

import (
	"io"

	"github.com/schollz/progressbar/v3"
)

// progress is a bar with the time left. A nil one shows nothing. Drawing errors are dropped, as they are
// for every message.
type progress struct{ bar *progressbar.ProgressBar }

func newProgress(terminal io.Writer, frames int) *progress {
	return &progress{progressbar.NewOptions(frames,
		progressbar.OptionSetWriter(terminal),
		progressbar.OptionSetDescription("frames"),
		progressbar.OptionSetWidth(30),
		progressbar.OptionShowCount(),
		progressbar.OptionSetPredictTime(true),
		progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionClearOnFinish(),
	)}
}

// advance counts a frame. A skipped one shortens the bar instead, or it would spoil the time left.
func (p *progress) advance(skipped bool) {
	switch {
	case p == nil:
	case skipped:
		p.drop(1)
	default:
		_ = p.bar.Add(1)
	}
}

func (p *progress) drop(frames int) {
	if p != nil {
		p.bar.AddMax(-frames)
	}
}

// clear makes room for a line of text. The bar comes back when it next advances.
func (p *progress) clear() {
	if p != nil {
		_ = p.bar.Clear()
	}
}
