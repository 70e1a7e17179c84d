package ssao

import (
	"context"
	"math"
	"sync"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
)

// onTrial is AVX512 without the trial, which itself has to call Compute.
const onTrial CPU = "avx512 on trial"

// pathTolerance is the RMS difference that CPU paths stay within.
const pathTolerance = .002

var trial struct {
	sync.Once
	passed bool
}

func passedTrial() bool {
	trial.Do(func() { trial.passed = agreesWithPortable(onTrial) })
	return trial.passed
}

// agreesWithPortable tries the cone, and the horizon method with its networks.
func agreesWithPortable(c CPU) bool {
	g := trialFrame()
	for _, o := range []Options{{Method: Cone}, {Method: Horizon, Quality: Best}} {
		o.Radius = 1
		if !(pathDifference(g, o, c, Portable) <= pathTolerance) {
			return false
		}
	}
	return true
}

// pathDifference is the RMS difference between two paths' masks, or NaN if either fails.
func pathDifference(g *gbuffer.GBuffer, o Options, a, b CPU) float64 {
	var masks [2][]float32
	for i, path := range [2]CPU{a, b} {
		o := o.withDefaults()
		o.CPU, o.Threads = path, 1
		r, err := Compute(context.Background(), g, o)
		if err != nil {
			return math.NaN()
		}
		masks[i] = r.Mask.Pix
	}
	sum := 0.0
	for i, v := range masks[0] {
		sum += float64((v - masks[1][i]) * (v - masks[1][i]))
	}
	return math.Sqrt(sum / float64(len(masks[0])))
}

// trialFrame is tiles that face the camera at five depths, some of them missing. Its rows end in part of a vector.
func trialFrame() *gbuffer.GBuffer {
	const width, height, tile = 75, 24, 7
	g := &gbuffer.GBuffer{Camera: camera.Camera{FX: 60, FY: 60, CX: width / 2., CY: height / 2.}}
	g.Depth = gbuffer.NewPlane(width, height)
	for axis := range g.Normal {
		g.Normal[axis] = gbuffer.NewPlane(width, height)
	}
	for i := range g.Depth.Pix {
		g.Normal[2].Pix[i] = 1
		if level := (i%width/tile*5 + i/width/tile*2) % 6; level > 0 {
			g.Depth.Pix[i] = 4 + .23*float32(level)
		}
	}
	return g
}
