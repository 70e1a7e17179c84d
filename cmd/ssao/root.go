package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ssao/ssao/internal/text"
)

const rootExamples = `  ssao render.exr                                  one multilayer file; writes render.ao.exr
  ssao --depth d.exr --normal n.exr -o ao.png      separate passes
  ssao render.exr --method horizon --radius 0.5    the closest to ray tracing
  ssao render.exr --preview look.png               see the passes, and three radii side by side
  ssao 'shot.####.exr' --frames 1001-1100          a sequence; writes shot.ao.####.exr
  ssao inspect render.exr                          what was understood, and from where
  ssao demo                                        try it without any files`

func newRootCommand() *cobra.Command {
	cobra.MousetrapHelpText = "" // a file dropped on the program in Explorer is a valid run
	root := &cobra.Command{
		Use: "ssao [RENDER] [flags]",
		Long: "ssao makes an ambient-occlusion mask from depth and normal passes: 1 is open, 0 is occluded.\n" +
			"It works out the camera and the conventions from the files; the flags override what it finds.",
		Example:       rootExamples,
		Version:       buildVersion(),
		Args:          oneRender,
		SilenceErrors: true,
		SilenceUsage:  true,
		// Without this, the subcommands would be offered in place of file names.
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault),
	}
	s := newSettings(root)
	all := root.Flags().Bool(helpAll, false, "help with every flag")
	root.RunE = func(cmd *cobra.Command, args []string) error {
		if *all {
			return cmd.Help()
		}
		if len(args) == 0 && cmd.Flags().NFlag() == 0 {
			writeExamples(cmd.ErrOrStderr(), cmd)
			return usagef("name a render, or give --depth; ssao --help lists the flags")
		}
		return run(cmd, s, args)
	}
	root.SetVersionTemplate("ssao {{.Version}}\n")
	root.SetHelpFunc(func(cmd *cobra.Command, _ []string) { writeHelp(cmd.OutOrStdout(), cmd, *all) })
	root.SetFlagErrorFunc(explainFlagError)
	root.AddCommand(newTuneCommand(), newInspectCommand(), newDemoCommand())
	return root
}

// oneRender allows at most one file, and guesses why there are more.
func oneRender(cmd *cobra.Command, args []string) error {
	if len(args) <= 1 {
		return nil
	}
	var commands []string
	for _, sub := range cmd.Commands() {
		commands = append(commands, sub.Name())
	}
	if meant := text.Closest(args[0], commands); meant != "" {
		return usagef("%q is not a command; did you mean %s?", args[0], meant)
	}
	return usagef("%d files were named (%s, %s), but only one can be; give passes with --depth and --normal, "+
		"the output with -o, and a sequence as 'shot.####.exr'", len(args), args[0], args[1])
}

func explainFlagError(cmd *cobra.Command, err error) error {
	switch fault := err.(type) { //nolint:errorlint // pflag returns these unwrapped
	case *pflag.InvalidValueError:
		if fault.GetFlag().Value.Type() == "bool" {
			return usagef("--%s is a switch, and takes no value but true or false", fault.GetFlag().Name)
		}
		return usagef("--%s is %q; %v", fault.GetFlag().Name, fault.GetValue(), fault.Unwrap())
	case *pflag.NotExistError:
		var names []string
		cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
		typed, _, _ := strings.Cut(fault.GetSpecifiedShortnames(), "=")
		if typed == "" {
			typed = fault.GetSpecifiedName()
		}
		if meant := text.Closest(typed, names); meant != "" && len(typed) > 1 {
			return usagef("%v; did you mean --%s?", err, meant)
		}
	}
	if cmd.HasParent() {
		return usagef("%v; %s --help lists the flags", err, cmd.CommandPath())
	}
	return usagef("%v; ssao --%s lists the flags", err, helpAll)
}
