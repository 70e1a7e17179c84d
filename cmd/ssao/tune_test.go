package main

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/truth/scenes"
)

// startTune runs the command in this process until the test ends, and returns the page's address.
func startTune(t testing.TB, args ...string) string {
	t.Helper()
	ctx, stop := context.WithCancel(t.Context())
	printed, stdout := io.Pipe()
	root, ended := newRootCommand(), make(chan error, 1)
	root.SetArgs(append([]string{"tune", "--no-browser"}, args...))
	root.SetOut(stdout)
	root.SetErr(io.Discard)
	go func() {
		err := root.ExecuteContext(ctx)
		stdout.CloseWithError(err)
		ended <- err
	}()
	t.Cleanup(func() {
		stop()
		must(t, <-ended)
	})
	line, err := bufio.NewReader(printed).ReadString('\n')
	must(t, err)
	return strings.TrimSpace(line)
}

// get takes a header's name and value, or nothing.
func get(t *testing.T, address string, header ...string) (status int, body []byte) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, address, nil)
	must(t, err)
	if len(header) > 0 {
		if request.Header.Set(header[0], header[1]); header[0] == "Host" {
			request.Host = header[1]
		}
	}
	answer, err := http.DefaultClient.Do(request)
	must(t, err)
	body, err = io.ReadAll(answer.Body)
	must(t, err)
	must(t, answer.Body.Close())
	return answer.StatusCode, body
}

func TestTuneAnswersOnlyItsOwnPage(t *testing.T) {
	t.Chdir(t.TempDir())
	saveWithObjects(t, "r.exr", 96, 54)
	for _, name := range []string{"given.png", "other.png"} {
		must(t, gbuffer.Save(t.Context(), name, gbuffer.Output{}, gbuffer.NewPlane(96, 54)))
	}
	page := startTune(t, "r.exr", "--exclude", "given.png", "-o", "out/ao.exr")
	address, err := url.Parse(page)
	must(t, err)
	origin := "http://127.0.0.1:" + address.Port()
	picture := func(flags string) string { return page + "picture?frame=0&view=wipe&flags=" + url.QueryEscape(flags) }
	for _, c := range []struct {
		address string
		header  []string
		want    int
	}{
		{page, nil, http.StatusOK},
		{strings.TrimSuffix(page, "/"), nil, http.StatusOK},
		{picture("matte=given.png"), []string{"Origin", origin}, http.StatusOK},
		{origin + "/", nil, http.StatusForbidden},
		{origin + "/project", nil, http.StatusForbidden},
		{origin + strings.ToLower(address.Path), nil, http.StatusForbidden},
		{page, []string{"Host", "elsewhere.invalid"}, http.StatusForbidden},
		{page + "project", []string{"Origin", "http://elsewhere.invalid"}, http.StatusForbidden},
		{page + "project", []string{"Origin", "null"}, http.StatusForbidden},
		{page + "r.exr", nil, http.StatusNotFound},
		{picture("matte=other.png"), nil, http.StatusUnprocessableEntity},
		{picture("normal=r.exr"), nil, http.StatusUnprocessableEntity},
		{picture("power=-1"), nil, http.StatusUnprocessableEntity},
		{page + "pixel?frame=7&x=1&y=1", nil, http.StatusUnprocessableEntity},
		{page + "pixel?frame=0&x=-1&y=999", nil, http.StatusOK},
	} {
		if status, body := get(t, c.address, c.header...); status != c.want {
			t.Errorf("%s %v: got %d with %.80q, want %d", c.address, c.header, status, body, c.want)
		}
	}
	if entries, err := os.ReadDir("."); err != nil || len(entries) != 3 {
		t.Errorf("files were written: %v, %v", entries, err)
	}
}

func TestTuneShowsTheCommandsMaskWithItsContext(t *testing.T) {
	t.Chdir(t.TempDir())
	moving := scenes.Shot{Set: scenes.StillLife, Move: scenes.Orbiting(2)}
	for n := range 3 {
		g, err := moving.At(n).Render(t.Context(), 160, 90, 0)
		must(t, err)
		must(t, savePasses(t.Context(), fmt.Sprintf("r.%d.exr", n), g))
	}
	_, body := get(t, startTune(t, "r.#.exr", "--context", "1")+"picture?frame=1&view=mask&flags="+url.QueryEscape("radius=1&power=2"))
	must(t, os.WriteFile("page.png", body[bytes.Index(body, []byte("\x89PNG")):], 0o666))
	for context, same := range map[string]bool{"0": false, "1": true} {
		succeed(t, strings.Fields("r.#.exr --frames 1 --radius 1 --power 2 --bit-depth 8 -o run.#.png --context "+context)...)
		if slices.Equal(channelOf(t, "page.png", "Y"), channelOf(t, "run.1.png", "Y")) != same {
			t.Errorf("the page's mask is that of --context %s: got %t", context, !same)
		}
	}
}

func TestTuneShowsClayWithoutColour(t *testing.T) {
	page := startTune(t, "--depth", "../../testdata/depth.exr")
	for _, view := range []string{"mask", "composite", "wipe", "depth", "normals"} {
		status, body := get(t, page+"picture?frame=0&quick&view="+view)
		if clay := view == "composite" || view == "wipe"; status != http.StatusOK || bytes.Contains(body, []byte("grey clay")) != clay {
			t.Errorf("%s: got %d with %.600q", view, status, body)
		}
	}
}

func TestTuneRefusesBeforeItListens(t *testing.T) {
	t.Chdir(t.TempDir())
	saveWithObjects(t, "r.exr", 96, 54)
	for line, want := range map[string]string{
		"absent.exr":                   "absent.exr",
		"-":                            "not pipes",
		"r.exr --save-settings s.json": "writes no file",
		"r.exr --exclude object:cube":  "nearest names",
		"r.exr --port 70000":           "--port",
	} {
		if code, stdout, stderr := execute(t, strings.Fields("tune --no-browser "+line)...); code == exitDone || stdout != "" || !strings.Contains(stderr, want) {
			t.Errorf("%s: exit %d with %q, want %q", line, code, stderr, want)
		}
	}
}
