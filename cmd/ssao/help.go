package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// Keys of a flag's annotations.
const (
	groupKey    = "group"
	argumentKey = "argument"
)

func annotation(f *pflag.Flag, key string) string { return strings.Join(f.Annotations[key], "") }

func writeExamples(w io.Writer, cmd *cobra.Command) {
	if cmd.Example != "" {
		_, _ = fmt.Fprintf(w, "Examples:\n%s\n\n", cmd.Example)
	}
}

// commonFlags are what --help shows of the main command's flags, in this order.
var commonFlags = []string{
	"output", "depth", "normal", "method", "quality", "radius", "strength", "power", "exclude", "composite", "frames", "settings",
}

const helpAll = "help-all"

// writeHelp puts the examples first. Unless all is set, the main command's flags are cut to the common ones.
func writeHelp(w io.Writer, cmd *cobra.Command, all bool) {
	writeExamples(w, cmd)
	var page strings.Builder
	fmt.Fprintf(&page, "%s\n\nUsage:\n  %s\n", strings.TrimSpace(cmp.Or(cmd.Long, cmd.Short)), cmd.UseLine())
	if cmd.HasAvailableSubCommands() {
		page.WriteString("\nCommands:\n")
	}
	for _, sub := range cmd.Commands() {
		if sub.IsAvailableCommand() {
			fmt.Fprintf(&page, "  %-12s%s\n", sub.Name(), sub.Short)
		}
	}
	if all || cmd.HasParent() {
		writeGroups(&page, cmd)
	} else {
		page.WriteString("\nCommon flags:\n")
		for _, name := range commonFlags {
			page.WriteString(flagHelp(cmd.Flags().Lookup(name)))
		}
		fmt.Fprintf(&page, "\nssao --%s lists every flag: conventions, the camera, the look, shapes, outputs and running.\n", helpAll)
	}
	_, _ = io.WriteString(w, page.String())
}

func writeGroups(page *strings.Builder, cmd *cobra.Command) {
	var titles []string
	lines := map[string]string{}
	cmd.Flags().SortFlags = false
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if f.Hidden {
			return
		}
		title := cmp.Or(annotation(f, groupKey), "Flags")
		if !slices.Contains(titles, title) {
			titles = append(titles, title)
		}
		lines[title] += flagHelp(f)
	})
	for _, title := range titles {
		fmt.Fprintf(page, "\n%s:\n%s", title, lines[title])
	}
}

// flagHelp returns a flag's spelling and, wrapped beside it, its meaning.
func flagHelp(f *pflag.Flag) string {
	const indent, width = 28, 100
	argument, usage := pflag.UnquoteUsage(f)
	line := "  --" + f.Name + " " + cmp.Or(annotation(f, argumentKey), argument)
	if f.Shorthand != "" {
		line = "  -" + f.Shorthand + "," + line[1:]
	}
	if !slices.Contains([]string{"", "0", "false"}, f.DefValue) {
		usage += " (default " + f.DefValue + ")"
	}
	line = fmt.Sprintf("%-*s", indent-1, line)
	var done string
	for word := range strings.FieldsSeq(usage) {
		if len(line)+1+len(word) > width {
			done, line = done+line+"\n", strings.Repeat(" ", indent-1)
		}
		line += " " + word
	}
	return done + line + "\n"
}
