package main

import (
	"image"
	"regexp"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ssao/ssao/internal/picture/demo"
)

const demoExamples = `  ssao demo                         writes ssao-demo/demo.png, and the passes behind it
  ssao demo out --voxels ship.vox   the same for your own MagicaVoxel model, in the folder out`

var demoFidelity = demo.Fidelity{Size: image.Pt(480, 270), Rays: 64}

func newDemoCommand() *cobra.Command {
	var model string
	cmd := &cobra.Command{
		Use:   "demo [DIR] [flags]",
		Short: "Render some small scenes, run every method, and draw the results",
		Long: "demo renders some small scenes, runs every method on them, and draws the results beside the\n" +
			"ray-traced truth. It writes to DIR, or to ssao-demo, and replaces no file but its own.",
		Example: demoExamples,
	}
	cmd.Flags().StringVar(&model, "voxels", "", "show this .vox `FILE` instead")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		dir := "ssao-demo"
		switch {
		case len(args) > 1:
			return usagef("demo takes one folder, but %d were named; give a model with --voxels", len(args))
		case cmd.Flags().Changed("voxels") && model == "":
			return usagef("--voxels is empty; name a .vox file")
		case len(args) == 1 && args[0] == "":
			return usagef("the folder's name is empty; leave it out to write to %s", dir)
		case len(args) == 1 && strings.HasSuffix(strings.ToLower(args[0]), ".vox"):
			return usagef("%s would be the folder to write to; give a model with --voxels", args[0])
		case len(args) == 1:
			dir = args[0]
		}
		written, err := demoFidelity.Write(cmd.Context(), dir, model)
		if err != nil {
			return err
		}
		printLine(cmd.ErrOrStderr(), "look at %s; to make masks from the passes beside it, try:", written.Picture)
		for _, arguments := range written.Commands {
			printLine(cmd.ErrOrStderr(), "  ssao %s", shellWords(arguments))
		}
		return nil
	}
	return cmd
}

// shellWords joins arguments so that they can be pasted into a shell.
func shellWords(arguments []string) string {
	plain := regexp.MustCompile(`^[\w./:-]+$`)
	words := make([]string, len(arguments))
	for i, word := range arguments {
		switch {
		case plain.MatchString(word):
			words[i] = word
		case runtime.GOOS == "windows":
			words[i] = `"` + word + `"`
		default:
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}
