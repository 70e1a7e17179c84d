package main

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

// execute runs the command in this process.
func execute(t *testing.T, args ...string) (code int, stdout, stderr string) {
	t.Helper()
	var out, messages bytes.Buffer
	root := newRootCommand()
	root.SetArgs(args)
	root.SetIn(strings.NewReader(""))
	root.SetOut(&out)
	root.SetErr(&messages)
	code = conclude(t.Context(), &messages, root.ExecuteContext(t.Context()))
	return code, out.String(), messages.String()
}

func TestWrongUsageIsOneLineAndTouchesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	cases := map[string]string{
		"--radius 1":                            "no depth pass",
		"a.exr b.exr":                           "2 files were named",
		"inpsect a.exr":                         "did you mean inspect?",
		"a.exr --depth b.exr":                   "both name the depth file",
		"a.exr --raduis 1":                      "did you mean --radius?",
		"a.exr -radius 1":                       "did you mean --radius?",
		"a.exr --radius":                        "needs an argument",
		"a.exr --normal=":                       `--normal is ""`,
		"a.exr --method hbao":                   "use one of cone, horizon, voxel, none",
		"a.exr --samples 1.5":                   "whole number",
		"a.exr --samples 99999":                 "--samples is 99999",
		"a.exr --cone-angle 181":                "--cone-angle is 181",
		"a.exr --radius inf":                    "--radius is +Inf",
		"a.exr --intrinsics 1,2,3":              "4 numbers",
		"a.exr --intrinsics 0,0,0,0":            "above 0",
		"a.exr --depth-type normalized --far 9": "--far needs --near",
		"a.exr --voxel-size 2":                  "needs --voxels",
		"a.exr --edges e.exr":                   "--voxels",
		"a.exr --method voxel":                  "--voxels",
		"a.exr --method none":                   "needs --occluders",
		"a.exr --camera -":                      "only images",
		"a.exr --falloff 1.5":                   "--falloff is 1.5",
		"a.exr --power 0":                       `--power is "0"`,
		"a.exr --power 99":                      "--power is 99",
		"a.exr --fade 9,3":                      "the nearer first",
		"a.exr --tint 255,0,0":                  "0 to 1",
		"a.exr --matte object:":                 "object:GLOB",
		"a.exr --frames 1-3":                    "--frames needs a sequence",
		"a.#.exr --frames 1:3":                  "not a frame or a range",
		"a.#.exr --frames 1-3 -o b.exr":         "replaced by each frame",
		"a.exr --camera c.#.json --frames 1":    "no frame number to give",
		"a.exr -o b.####.exr":                   "no input has",
		"a.exr -o b.jpg":                        "extension",
		"a.exr -o .":                            "is a folder",
		"a.exr --format jpg":                    "exr, pfm",
		"a.exr -o b.png --bit-depth 32":         "use 8 or 16",
		"a.exr -o b.png --compression rle":      "use zip or none",
		"a.exr --preview p.exr":                 "always png",
		"a.exr --merge m.png":                   "always exr",
		"-":                                     "use -o",
		"a.exr -o -":                            "needs --format",
		"a.exr -o - --format png --json":        "both write to standard output",
		"a.exr --preview - --merge -":           "both write to standard output",
		"a.exr --merge - --skip-existing":       "cannot tell",
		"a.exr -o ./a.exr":                      "would replace the input a.exr",
		"a.exr --composite a.ao.exr":            "would replace the output of -o",
		"a.exr --occluders s -o s --format exr": "would replace the input s",
	}
	for _, flag := range strings.Fields("radius samples thickness cone-angle fov fov-y focal sensor ortho-width voxel-size bit-depth depth-scale") {
		cases["a.exr --"+flag+" 0"] = "--" + flag + ` is "0"`
		cases["a.exr --"+flag+" nan"] = "--" + flag + ` is "nan"`
	}
	for line, want := range cases {
		code, stdout, stderr := execute(t, strings.Fields(line)...)
		if code != exitUsage || stdout != "" || strings.Count(stderr, "\n") != 1 || !strings.Contains(stderr, want) {
			t.Errorf("ssao %s: exit %d with %q, want 2 with %q", line, code, stderr, want)
		}
	}
	if files, err := os.ReadDir("."); err != nil || len(files) > 0 {
		t.Errorf("files were made: %v, %v", files, err)
	}
}

func TestOneFramesOutputCannotReplaceAnothersInput(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"a.1.exr", "a.11.exr"} {
		must(t, os.WriteFile(name, nil, 0o666))
	}
	code, _, stderr := execute(t, "a.#.exr", "--frames", "1,11", "-o", "a.1#.exr")
	if code != exitUsage || !strings.Contains(stderr, "a.11.exr would replace the input") {
		t.Errorf("exit %d with %q", code, stderr)
	}
}

func TestHelpAndManualNameEveryFlag(t *testing.T) {
	manual, err := os.ReadFile("../../docs/command.md")
	must(t, err)
	_, help, _ := execute(t, "--help-all")
	if !strings.HasPrefix(help, "Examples:\n  ssao ") || !strings.Contains(help, "\nCamera:\n  --fov DEG ") {
		t.Errorf("the help does not open with examples, or has no groups:\n%s", help)
	}
	newRootCommand().Flags().VisitAll(func(f *pflag.Flag) {
		if !strings.Contains(help, " --"+f.Name+" ") {
			t.Errorf("--%s is not in the help", f.Name)
		}
		if name := "`--" + f.Name; !bytes.Contains(manual, []byte(name+" ")) && !bytes.Contains(manual, []byte(name+"`")) {
			t.Errorf("--%s is not in the manual", f.Name)
		}
	})
}

func TestPlainHelpIsShortAndLeadsToTheRest(t *testing.T) {
	code, help, _ := execute(t, "--help")
	if flags := strings.Count(help, "\n  -"); code != exitDone || flags != len(commonFlags) || !strings.Contains(help, "--help-all") {
		t.Errorf("exit %d and %d flags in:\n%s", code, flags, help)
	}
}

func TestCompletion(t *testing.T) {
	for line, want := range map[string]string{
		"__complete --method h":                "horizon\n",
		"__complete inspect --normal-space op": "opencv\n",
		"__complete --cone":                    "--cone-angle\t",
		"__complete ren":                       ":0\n", // the shell's own file names
		"completion bash":                      "complete -o default",
	} {
		if _, stdout, _ := execute(t, strings.Fields(line)...); !strings.Contains(stdout, want) {
			t.Errorf("ssao %s: got %q, want %q", line, stdout, want)
		}
	}
}

func TestNamesCannotActOnTheTerminal(t *testing.T) {
	code, _, stderr := execute(t, "a\x1b[2J\nb.exr")
	if code != exitFailed || !strings.HasPrefix(stderr, `ssao: a\x1b[2J\nb.exr: `) || strings.Count(stderr, "\n") != 1 {
		t.Errorf("exit %d with %q", code, stderr)
	}
}

func TestProgressBarShowsTimeLeftAndIgnoresSkippedFrames(t *testing.T) {
	var terminal bytes.Buffer
	bar := newProgress(&terminal, 4)
	bar.advance(true)
	bar.clear()
	bar.advance(false)
	drawn := terminal.String()
	if last := drawn[strings.LastIndex(drawn, "frames"):]; !strings.Contains(last, "(1/3)") || !strings.Contains(last, "s:") {
		t.Errorf("the bar is %q", last)
	}
}
