// Command fit fits the horizon method to the project's ray tracer.
//
//	fit rule       searches round the constants of the thickness rule, and prints better ones
//	fit networks   trains the networks, and replaces the committed ones if the new ones beat them
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/ssao/ssao/internal/files"
	"github.com/ssao/ssao/internal/method/horizon"
	"github.com/ssao/ssao/internal/method/horizon/network"
)

// run is one use of the command.
type run struct {
	scenes, heldOut int
	folder          string
	log             io.Writer
}

func main() {
	r := run{heldOut: heldOutScenes, log: os.Stderr}
	flag.IntVar(&r.scenes, "scenes", trainingScenes, "how many scenes to learn from")
	flag.StringVar(&r.folder, "folder", "internal/method/horizon/fitted", "where the networks are kept")
	flag.Parse()
	do := map[string]func(context.Context) error{"rule": r.searchRule, "networks": r.fitNetworks}[flag.Arg(0)]
	if do == nil || flag.NArg() != 1 || r.scenes < 1 || r.scenes > firstHeldOut {
		log.Fatalf("usage: fit [-scenes 1..%d] [-folder DIR] rule|networks", firstHeldOut)
	}
	if err := do(context.Background()); err != nil {
		log.Fatal(err)
	}
}

// progress draws a bar, and returns the function that advances it.
func (r *run) progress(stage string, steps int) func() {
	bar := progressbar.NewOptions(steps, progressbar.OptionSetWriter(r.log), progressbar.OptionSetDescription(stage),
		progressbar.OptionThrottle(time.Second), progressbar.OptionClearOnFinish())
	return func() { _ = bar.Add(1) }
}

func (r *run) fitNetworks(ctx context.Context) error {
	training, err := r.traceScenes(ctx, 0, r.scenes, trainingRays)
	if err != nil {
		return err
	}
	random := rand.New(rand.NewPCG(1, 1))
	model := horizon.Untrained(random)
	if err := r.trainThickness(ctx, model, training, random); err != nil {
		return err
	}
	if err := r.trainBlend(ctx, model, training[:min(len(training), blendScenes)], random); err != nil {
		return err
	}
	return r.replaceIfBetter(ctx, horizon.Fitted(), model)
}

// replaceIfBetter saves the new networks if they beat the committed ones on scenes that neither has seen.
func (r *run) replaceIfBetter(ctx context.Context, committed, model *horizon.Model) error {
	heldOut, err := r.traceScenes(ctx, firstHeldOut, r.heldOut, heldOutRays)
	if err != nil {
		return err
	}
	before, errBefore := meanError(ctx, heldOut, horizon.Best, committed)
	after, errAfter := meanError(ctx, heldOut, horizon.Best, model)
	if err := cmp.Or(errBefore, errAfter); err != nil {
		return err
	}
	fmt.Fprintf(r.log, "held-out RMSE is %.4f as committed, and %.4f refitted\n", before, after)
	if !(after < before) {
		return errors.New("the new networks are no better, so the committed ones stay")
	}
	batch := files.NewBatch(ctx)
	defer batch.Discard()
	for name, net := range map[string]network.Network{"thickness.bin": model.Thickness, "blend.bin": model.Blend} {
		err := batch.Add(filepath.Join(r.folder, name), func(w io.Writer) error {
			data, err := net.Encode()
			if err == nil {
				_, err = w.Write(data)
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return batch.Commit()
}
