package main

import (
	"bytes"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/ssao/ssao/internal/method/horizon"
	"github.com/ssao/ssao/internal/truth/scenes"
)

// vary replaces the variations of the training set until the test ends.
func vary(t *testing.T, factors []float64, sizes []int, roll float64) {
	usualFactors, usualStrides, usualRolls := radiusFactors, strides, rolls
	t.Cleanup(func() { radiusFactors, strides, rolls = usualFactors, usualStrides, usualRolls })
	radiusFactors, strides, rolls = factors, sizes, []float64{roll}
}

func TestEachQualityKeepsItsError(t *testing.T) {
	if testing.Short() {
		t.Skip("traces several scenes")
	}
	// Clean scenes of its own, so that a change to the training set does not move the figures.
	vary(t, []float64{1, 1, 1, 1, .4}, []int{3, 3, 5}, 0)
	set := make([]tracedScene, 5) // one of each family
	for i := range set {
		var err error
		seed := firstHeldOut + 1 + uint64(i)
		if set[i], err = traceScene(t.Context(), sceneOf(seed), seed, trainingRays); err != nil {
			t.Fatal(err)
		}
	}
	for name, c := range map[string]struct {
		quality  horizon.Quality
		measured float64
	}{"draft": {horizon.Draft, .0594}, "normal": {horizon.Normal, .0514}, "best": {horizon.Best, .0430}} {
		if got, err := meanError(t.Context(), set, c.quality, horizon.Fitted()); err != nil || math.Abs(got/c.measured-1) > .05 {
			t.Errorf("%s has an RMSE of %.4f (%v), not within 5%% of %g", name, got, err, c.measured)
		}
	}
}

func TestBestIsNeverMuchWorseThanNormal(t *testing.T) {
	if testing.Short() {
		t.Skip("traces several scenes")
	}
	// The usual radius is about a tenth of the picture.
	for _, c := range []struct{ factor, roll float64 }{{.03, 0}, {15, 0}, {1000, 0}, {1, 180}} {
		vary(t, []float64{c.factor}, strides, c.roll)
		set, err := (&run{log: io.Discard}).traceScenes(t.Context(), firstHeldOut+5, 2, trainingRays)
		if err != nil {
			t.Fatal(err)
		}
		normal, errNormal := meanError(t.Context(), set, horizon.Normal, horizon.Fitted())
		if best, err := meanError(t.Context(), set, horizon.Best, horizon.Fitted()); err != nil || errNormal != nil || !(best < 1.1*normal) {
			t.Errorf("%+v: best has an RMSE of %.4f (%v), and normal %.4f (%v)", c, best, err, normal, errNormal)
		}
	}
}

func TestBestHoldsItsErrorInPicturesFinerThanItLearnedOn(t *testing.T) {
	if testing.Short() {
		t.Skip("traces a large scene")
	}
	var rmse [2]float64
	for i, stride := range []int{5, 15} {
		vary(t, []float64{1}, []int{stride}, 0)
		scene, err := traceScene(t.Context(), scenes.StillLife(), 0, trainingRays)
		if err == nil {
			rmse[i], err = meanError(t.Context(), []tracedScene{scene}, horizon.Best, horizon.Fitted())
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if !(rmse[1] < 1.05*rmse[0]) {
		t.Errorf("best has an RMSE of %.4f, and %.4f at three times the size", rmse[0], rmse[1])
	}
}

func TestOnlyBetterNetworksReplaceTheCommittedOnes(t *testing.T) {
	if testing.Short() {
		t.Skip("traces scenes")
	}
	r := run{heldOut: 2, folder: t.TempDir(), log: io.Discard}
	untrained := horizon.Untrained(rand.New(rand.NewPCG(1, 1)))
	err := r.replaceIfBetter(t.Context(), horizon.Fitted(), untrained)
	if written, _ := os.ReadDir(r.folder); err == nil || len(written) > 0 {
		t.Fatalf("worse networks gave %v and wrote %v", err, written)
	}
	if err := r.replaceIfBetter(t.Context(), untrained, horizon.Fitted()); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"thickness.bin", "blend.bin"} {
		got, _ := os.ReadFile(filepath.Join(r.folder, name))
		if want, err := os.ReadFile("../../method/horizon/fitted/" + name); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s was not saved as it is committed (%v)", name, err)
		}
	}
}
