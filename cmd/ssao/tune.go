package main

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ssao/ssao/internal/load/matte"
	"github.com/ssao/ssao/internal/tune"
	"github.com/ssao/ssao/shot"
	"github.com/ssao/ssao/ssao"
)

const tuneExamples = `  ssao tune render.exr                        opens the page; Ctrl-C ends it
  ssao tune 'shot.####.exr' --settings look.json
  ssao tune render.exr --no-browser --port 8123   for ssh -L 8123:127.0.0.1:8123`

// tunable are the flags that the page may change. None decides what is read, but for the mattes.
var tunable = []string{
	"method", "quality", "samples", "radius", "cone-angle", "thickness", "strength",
	"exclude", "falloff", "power", "fade", "matte", "tint", "channels", "invert",
}

func newTuneCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "tune [RENDER] [flags]",
		Short:   "Adjust the look in a browser, and get its command line",
		Long:    "tune serves a page with the mask and sliders for its look. It takes every flag of the main command, and writes no file.",
		Example: tuneExamples,
		Args:    oneRender,
	}
	s := newSettings(cmd)
	cmd.Flags().VisitAll(func(f *pflag.Flag) { f.Hidden = f.Name != "settings" && f.Name != "frames" && f.Name != "color" })
	port := cmd.Flags().Uint16("port", 0, "the `PORT` on 127.0.0.1; by default any that is free")
	noBrowser := cmd.Flags().Bool("no-browser", false, "only print the page's address")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		t, err := newTuner(cmd.Context(), s, args)
		if err != nil {
			return err
		}
		server, err := tune.Listen(cmd.Context(), t.project(), int(*port))
		if err != nil {
			return err
		}
		printLine(cmd.OutOrStdout(), "%s", server.Address())
		if !s.quiet {
			printLine(cmd.ErrOrStderr(), "ssao: the page is at that address, for this machine only; Ctrl-C ends it")
		}
		if !*noBrowser {
			if err := openBrowser(server.Address()); err != nil {
				printLine(cmd.ErrOrStderr(), "warning: no browser could be started (%v); open the address yourself", err)
			}
		}
		return server.Serve(cmd.Context())
	}
	return cmd
}

func openBrowser(address string) error {
	opener := exec.Command("xdg-open", address)
	switch runtime.GOOS {
	case "darwin":
		opener = exec.Command("open", address)
	case "windows":
		opener = exec.Command("rundll32", "url.dll,FileProtocolHandler", address)
	}
	err := opener.Start()
	if err == nil {
		go func() { _ = opener.Wait() }() // it may last as long as the browser
	}
	return err
}

// tuner stands between the command line and the page.
type tuner struct {
	*inputs
	args     []string
	geometry geometry
	radius   float64 // as given, or the shot's default

	// scratch is filled anew from blank for each picture, since cobra never frees a command's flags.
	scratch *settings
	blank   settings
}

func newTuner(ctx context.Context, s *settings, args []string) (t *tuner, err error) {
	if s.savedSettings != "" {
		return nil, usagef("tune writes no file; leave out --save-settings, and download the settings from the page")
	}
	if err := s.settle(args); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(s.inputNames(), func(name string) bool { return name == stdio || isPipe(name) }) {
		return nil, usagef("tune reads its inputs more than once; name files, not pipes or -")
	}
	limitCores(s.options.Threads)
	t = &tuner{args: args, radius: s.options.Radius, scratch: newSettings(&cobra.Command{})}
	t.blank = *t.scratch
	if t.inputs, err = newInputs(s); err != nil {
		return nil, err
	}
	if len(t.present) == 0 {
		return nil, fmt.Errorf("%s: none of these frames is on disk", t.lead)
	}
	if t.geometry, err = newGeometry(t.inputs); err != nil || t.radius != 0 {
		return t, err
	}
	if reference, found := t.shot.Reference(ctx); found {
		t.radius = reference.Radius
	} else if f, err := t.shot.Load(ctx, t.present[0]); err != nil {
		return nil, err
	} else {
		t.radius = f.Radius
	}
	return t, nil
}

func (t *tuner) project() tune.Project {
	p := tune.Project{
		Name: t.primary().String(), Frames: t.present, Flags: url.Values{}, Defaults: map[string]string{}, Load: t.load, Parse: t.parse,
	}
	for _, name := range tunable {
		f := t.flags.Lookup(name)
		if p.Defaults[name] = f.DefValue; f.Changed {
			p.Flags[name] = flagValues(f)
		}
	}
	p.Flags.Set("radius", strconv.FormatFloat(t.radius, 'g', -1, 64))
	for _, method := range []ssao.Method{ssao.Cone, ssao.Horizon, ssao.Voxel, ssao.None} {
		if _, err := t.parse(url.Values{"method": {string(method)}}); err == nil {
			p.Methods = append(p.Methods, method)
		}
	}
	return p
}

func (t *tuner) load(ctx context.Context, number int) (*tune.Frame, error) {
	passes, err := t.shot.Load(ctx, number)
	if err != nil {
		return nil, err
	}
	var o ssao.Options
	err = t.geometry.addTo(&o, number)
	f := &tune.Frame{Frame: passes, Source: t.shot.Source(number), Occluders: o.Occluders, Voxels: o.Voxels}
	f.Source.Color = t.patterns[t.source.Color].Find(number)
	return f, err
}

// parse reads the page's flags together with the rest of the command line, just as a run would.
func (t *tuner) parse(flags url.Values) (*tune.Look, error) {
	if err := t.checkTunable(flags); err != nil {
		return nil, err
	}
	s := t.scratch
	*s = t.blank
	var refusal error
	s.flags.VisitAll(func(f *pflag.Flag) {
		values := flags[f.Name]
		// Colour may have been given for the page alone.
		if t.given(f.Name) && !slices.Contains(tunable, f.Name) && f.Name != "settings" && (f.Name != "color" || t.source.WantColor) {
			values = flagValues(t.flags.Lookup(f.Name))
		}
		f.Changed = len(values) > 0
		for _, v := range values {
			if err := f.Value.Set(v); err != nil {
				refusal = fmt.Errorf("--%s is %q; %w", f.Name, v, err)
			}
		}
	})
	if refusal != nil {
		return nil, refusal
	}
	if err := s.settle(t.args); err != nil {
		return nil, err
	}
	look := &tune.Look{
		Options: s.options, Channels: s.channels, Excludes: s.excludes, Mattes: s.mattes, Command: s.commandLine(t.args),
		Settings: s.settingsJSON(cmp.Or(s.options.Radius, t.radius)), Warnings: append(s.ignoredFlags(), s.unsavedMattes()...),
	}
	if s.context > 0 && t.isSequence() {
		look.InContext = t.inContext(*s)
	}
	return look, nil
}

// inContext opens the shot anew each time, because the look decides the masks that other frames lend.
func (t *tuner) inContext(s settings) func(context.Context, int) (*shot.Result, error) {
	from := *t.inputs
	from.settings, s.mattes, s.options = &s, nil, s.options.Unshaped()
	o := from.shotOptions()
	o.Context, o.Prepare = s.context, (&job{inputs: &from, geometry: t.geometry}).prepare
	return func(ctx context.Context, number int) (*shot.Result, error) {
		frames, err := shot.Open(o)
		if err != nil {
			return nil, err
		}
		f, err := frames.Load(ctx, number)
		if err != nil {
			return nil, err
		}
		return f.Compute(ctx)
	}
}

// checkTunable keeps the page to the files that the command was started with.
func (t *tuner) checkTunable(flags url.Values) error {
	for name := range flags {
		if !slices.Contains(tunable, name) {
			return fmt.Errorf("the page cannot change %q", name)
		}
	}
	for _, name := range slices.Concat(flags["exclude"], flags["matte"]) {
		if matte.IsFile(name) && !slices.Contains(t.matteFiles(), name) {
			return fmt.Errorf("%q is a file, and the page reads only those that tune was started with", name)
		}
	}
	return nil
}

// commandLine spells a run with these settings, for a POSIX shell.
func (s *settings) commandLine(args []string) string {
	words := []string{"ssao"}
	for _, render := range args {
		if strings.HasPrefix(render, "-") || !strings.Contains(render, ".") { // it could pass for a flag or a command
			words = append(words, "--depth")
		}
		words = append(words, shellWord(render))
	}
	s.flags.SortFlags = false
	s.flags.VisitAll(func(f *pflag.Flag) {
		if f.Changed {
			words = append(words, flagWords(f)...)
		}
	})
	return strings.Join(words, " ")
}
