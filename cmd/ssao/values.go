package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// value is a flag's variable, with a parser whose errors say what is wanted.
type value[T any] struct {
	to    *T
	parse func(string) (T, error)
}

func (v value[T]) Type() string   { return "value" }
func (v value[T]) String() string { return fmt.Sprint(*v.to) }
func (v value[T]) Set(typed string) error {
	parsed, err := v.parse(typed)
	if err == nil {
		*v.to = parsed
	} else if pointed := strings.Replace(typed, ",", ".", 1); pointed != typed {
		if _, stillWrong := v.parse(pointed); stillWrong == nil {
			return fmt.Errorf("the decimal mark is a point, as in %s, and thousands have no mark", pointed)
		}
	}
	return err
}

// numberWhere accepts the numbers that pass a test. The library takes 0 to mean "not given", so a 0 that
// was typed must be caught here.
func numberWhere(to *float64, wanted string, allowed func(float64) bool) pflag.Value {
	return value[float64]{to, func(typed string) (float64, error) {
		v, err := strconv.ParseFloat(typed, 64)
		if err != nil || !allowed(v) {
			return 0, errors.New("it must be " + wanted)
		}
		return v, nil
	}}
}

func number(to *float64) pflag.Value {
	return numberWhere(to, "a number", func(v float64) bool { return !math.IsNaN(v) })
}

func positive(to *float64) pflag.Value {
	return numberWhere(to, "a number above 0", func(v float64) bool { return float32(v) > 0 })
}

func nonzero(to *float64) pflag.Value {
	return numberWhere(to, "a number other than 0", func(v float64) bool { return math.Abs(v) > 0 })
}

func whole[T int | int64 | uint64](to *T, least uint64) pflag.Value {
	return value[T]{to, func(typed string) (T, error) {
		n, err := strconv.ParseUint(typed, 10, 64)
		if err != nil || n < least || T(n) < 0 {
			return 0, fmt.Errorf("it must be a whole number, %d or more", least)
		}
		return T(n), nil
	}}
}

// nonEmpty refuses "", which is nearly always a script's unset variable.
func nonEmpty(to *string) pflag.Value {
	return value[string]{to, func(typed string) (string, error) {
		if typed == "" {
			return "", errors.New("give it a value, or leave the flag out")
		}
		return typed, nil
	}}
}

// numbers is a fixed count of finite numbers with commas between them.
type numbers []float64

func (n numbers) Type() string { return "value" }

func (n numbers) String() string {
	if !slices.ContainsFunc(n, func(v float64) bool { return v != 0 }) {
		return "0"
	}
	return strings.ReplaceAll(strings.Trim(fmt.Sprint([]float64(n)), "[]"), " ", ",")
}

func (n numbers) Set(typed string) error {
	fields := strings.Split(typed, ",")
	if len(fields) > len(n) {
		return fmt.Errorf("it must be %d numbers with commas between them; the decimal mark is a point, as in 0.5", len(n))
	}
	for i, field := range fields {
		v, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
		if err != nil || len(fields) != len(n) || !(math.Abs(v) <= math.MaxFloat32) {
			return fmt.Errorf("it must be %d numbers with commas between them", len(n))
		}
		n[i] = v
	}
	return nil
}

// flagGroup adds flags to a command under one heading of its help.
type flagGroup struct {
	cmd   *cobra.Command
	title string
}

func (g flagGroup) add(name, argument string, v pflag.Value, usage string) {
	shorthand := map[string]string{"output": "o"}[name]
	g.cmd.Flags().VarPF(v, name, shorthand, usage).Annotations = map[string][]string{
		groupKey: {g.title}, argumentKey: {argument},
	}
}

func (g flagGroup) file(name string, to *string, usage string) {
	g.add(name, "FILE", nonEmpty(to), usage)
}

func (g flagGroup) toggle(name string, to *bool, usage string) {
	g.cmd.Flags().BoolVar(to, name, *to, usage)
	g.cmd.Flags().Lookup(name).Annotations = map[string][]string{groupKey: {g.title}}
}

// option adds a flag whose value is not a file, so that the shell offers the given words, or nothing.
func (g flagGroup) option(name, argument string, v pflag.Value, usage string, words ...string) {
	g.add(name, argument, v, usage)
	// This fails only for a flag that is missing or was registered before.
	_ = g.cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}

// choice adds a flag that takes one of a few words, in any letter case.
func choice[T ~string](g flagGroup, name string, to *T, usage string, choices ...T) {
	var words []string
	for _, c := range choices {
		words = append(words, string(c))
	}
	list := strings.Join(words, ", ")
	g.option(name, "NAME", value[T]{to, func(typed string) (T, error) {
		if word := T(strings.ToLower(typed)); slices.Contains(choices, word) {
			return word, nil
		}
		return "", errors.New("use one of " + list)
	}}, usage+": "+list, words...)
}
