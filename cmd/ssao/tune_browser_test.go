package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/ssao/ssao/internal/truth/scenes"
)

//go:generate go test -run TestTunePictureForTheManual -tune-picture ../../docs/images/tune.png
var tunePicture = flag.String("tune-picture", "", "save a screenshot of the tune page to this file")

// tab is the page in headless Chromium.
type tab struct {
	testing.TB
	ctx context.Context
}

func needsChromium(t testing.TB) string {
	program, err := exec.LookPath("chromium")
	if err != nil || testing.Short() {
		t.Skip("needs chromium, and no -short")
	}
	return program
}

// openPage also fails the test on any exception in the page, and on anything that its content policy blocks.
func openPage(t testing.TB, chromium, address string, width, height int64) tab {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(t.Context()), 5*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(chromium),
		chromedp.DisableGPU, chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	console, silent := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(silent)
		for message, err := range console {
			if err == nil && (message.IsException() || message.Source == "security") {
				t.Errorf("the page says: %s", message)
			}
		}
	}()
	t.Cleanup(func() {
		cancel()
		<-silent
	})
	page := tab{t, ctx}
	page.do(chromedp.EmulateViewport(width, height), chromedp.Navigate(address))
	return page
}

// do acts, and waits for the full picture.
func (p tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	must(p, chromedp.Do(p.ctx, steps...))
	p.await(`document.body.ariaBusy === "false"`)
}

func (p tab) await(condition string) {
	p.Helper()
	if _, err := chromedp.Run(p.ctx, chromedp.Poll[bool](condition, chromedp.WithPollingTimeout(time.Minute))); err != nil {
		p.Fatalf("%s: %v", condition, err)
	}
}

func evaluate[T any](p tab, expression string) T {
	p.Helper()
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](expression))
	must(p, err)
	return value
}

func (p tab) text(id string) string {
	return evaluate[string](p, fmt.Sprintf("document.getElementById(%q).textContent", id))
}

func typeInto(id, keys string) chromedp.Action[chromedp.Void] {
	return chromedp.Steps(chromedp.Focus(chromedp.CSS("#"+id)), chromedp.KeyEvent(keys))
}

// shownPixels returns the red of the frame in the middle of the canvas, at 1:1.
func (p tab) shownPixels(width, height int) []float32 {
	p.do(typeInto("fit", "f0"))
	return evaluate[[]float32](p, fmt.Sprintf(`(() => {
		const c = document.getElementById("canvas"), w = %d, h = %d;
		const { data } = c.getContext("2d").getImageData(Math.round((c.width - w) / 2), Math.round((c.height - h) / 2), w, h);
		return Array.from(data.filter((_, i) => i %% 4 == 0));
	})()`, width, height))
}

// checkCommand runs the page's command in a shell, and compares its mask with the page's.
func (p tab) checkCommand(frame string, width, height int) []float32 {
	p.Helper()
	line := p.text("command") + " -o 'page.#.png' --bit-depth 8 --frames " + frame
	if out, err := exec.CommandContext(p.ctx, "sh", "-c", line).CombinedOutput(); err != nil || strings.Contains(string(out), "no effect") {
		p.Fatalf("%s: %v: %s", line, err, out)
	}
	shown := p.shownPixels(width, height)
	if !slices.Equal(shown, channelOf(p.TB, "page."+frame+".png", "Y")) || slices.Min(shown) > 200 {
		p.Errorf("the page shows no mask, or not that of %s", line)
	}
	return shown
}

func TestTuneByKeyboardAndMouse(t *testing.T) {
	const width, height = 704, 396 // large enough to be reduced while a slider moves
	chromium, folder := needsChromium(t), t.TempDir()
	t.Chdir(folder)
	saveWithObjects(t, "a b.1.exr", width, height)
	saveWithObjects(t, "a b.3.exr", width, height)
	must(t, os.WriteFile("a b.2.exr", []byte("not an image"), 0o666))
	p := openPage(t, chromium, startTune(t, "a b.#.exr", "--seed", "5", "--cone-angle", "120"), 1200, 700)
	p.do(typeInto("cone-angle", kb.End+strings.Repeat(kb.ArrowLeft, 8)))
	if p.checkCommand("1", width, height); !strings.Contains(p.text("command"), " --cone-angle 174") {
		t.Errorf("eight steps down from 180 give %s", p.text("command"))
	}

	p.do(chromedp.Click(chromedp.CSS("#method label:nth-child(2)")), typeInto("radius", strings.Repeat(kb.ArrowRight, 9)),
		typeInto("power", kb.PageUp), typeInto("falloff", kb.End), typeInto("strength", kb.End+kb.Delete), typeInto("fade", " "))
	command := p.text("command")
	for _, want := range []string{"'a b.#.exr' ", " --method horizon ", " --seed 5", " --power 1.38", " --falloff 1", " --fade "} {
		if !strings.Contains(command, want) || strings.Contains(command, "strength") {
			t.Errorf("%q is not in %s", want, command)
		}
	}

	centre := evaluate[[2]float64](p, `(({ x, y, width, height }) => [x + width / 2, y + height / 2])(canvas.getBoundingClientRect())`)
	p.do(chromedp.MouseClickXY(centre[0], centre[1]))
	p.await(`document.getElementById("command").textContent.includes("--exclude") && document.body.ariaBusy === "false"`)
	if got := p.text("exclude"); got != ballName {
		t.Errorf("the list of excluded objects is %q", got)
	}
	shown := p.checkCommand("1", width, height)

	p.do(chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.CallBrowser(ctx, browser.SetDownloadBehavior,
			browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: folder})
		return err
	}), typeInto("download", kb.Enter))
	for info, _ := os.Stat("look.json"); info == nil || info.Size() == 0; info, _ = os.Stat("look.json") {
		p.do(chromedp.Sleep(50 * time.Millisecond))
	}
	succeed(t, "a b.1.exr", "--settings", "look.json", "-o", "settings.png", "--bit-depth", "8")
	if !slices.Equal(shown, channelOf(t, "settings.png", "Y")) {
		t.Error("the downloaded settings give another mask")
	}

	for _, key := range "2345" {
		before := shown
		p.do(chromedp.KeyEvent(string(key)))
		if shown = p.shownPixels(width, height); slices.Equal(before, shown) {
			t.Errorf("key %c shows nothing new", key)
		}
	}

	errorShown := func() bool { return !evaluate[bool](p, `document.getElementById("error").hidden`) }
	if p.do(chromedp.KeyEvent("1.")); !errorShown() || !strings.Contains(p.text("error"), "a b.2.exr") {
		t.Errorf("a damaged frame is reported as %q", p.text("error"))
	}
	if p.do(chromedp.KeyEvent("."), typeInto("add-matte", "cube"+kb.Enter)); !errorShown() || !strings.Contains(p.text("error"), "<b>it's") {
		t.Errorf("a wrong name is reported as %q", p.text("error"))
	}
	if p.do(chromedp.KeyEvent(kb.Tab + kb.Enter)); errorShown() || p.text("frame-number") != "3" {
		t.Errorf("frame %s still has the error %q", p.text("frame-number"), p.text("error"))
	}
	p.checkCommand("3", width, height)
}

// BenchmarkTuneSlider is the time from a move of the radius slider until its picture is painted, on a 1080p frame.
func BenchmarkTuneSlider(b *testing.B) {
	const move = `new Promise((painted) => {
		new MutationObserver((_, observer) => {
			observer.disconnect();
			requestAnimationFrame(() => setTimeout(painted, 0, true));
		}).observe(document.getElementById("command"), { childList: true });
		radius.value = radius.value == 100 ? 101 : 100;
		radius.oninput();
	})`
	chromium, render := needsChromium(b), filepath.Join(b.TempDir(), "r.exr")
	saveWithObjects(b, render, 1920, 1080)
	for _, flags := range []string{"--method=cone", "--method=horizon", "--method=horizon --quality=best"} {
		b.Run(flags, func(b *testing.B) {
			p := openPage(b, chromium, startTune(b, append(strings.Fields(flags), render)...), 1600, 900)
			for b.Loop() {
				_, err := chromedp.Run(p.ctx, chromedp.Evaluate[bool](move, chromedp.EvalAwaitPromise))
				must(b, err)
			}
		})
	}
}

func TestTunePictureForTheManual(t *testing.T) {
	if *tunePicture == "" {
		t.Skip("needs -tune-picture")
	}
	path, err := filepath.Abs(*tunePicture)
	must(t, err)
	t.Chdir(t.TempDir())
	scene := scenes.StillLife()
	g, err := scene.Render(t.Context(), 1600, 1040, 0)
	must(t, err)
	must(t, savePasses(t.Context(), "still-life.exr", g))
	address := startTune(t, "still-life.exr", "--method", "horizon", "--quality", "best", "--radius", fmt.Sprint(scene.Radius))
	p := openPage(t, needsChromium(t), address, 1100, 620)
	p.do(typeInto("power", kb.PageUp), chromedp.KeyEvent("3"))
	picture, err := chromedp.Run(p.ctx, chromedp.CaptureScreenshot())
	must(t, err)
	must(t, os.WriteFile(path, picture, 0o666))
}
