package sequence

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// MaxFrames is the length of the longest frame list: over eleven hours at 24 frames a second.
const MaxFrames = 1_000_000

// ParseFrames reads a list such as 1001-1100, 1-99x2 or -5--1,7, and returns each frame once, in rising
// order. A step counts from the range's first frame, whichever end is the higher.
func ParseFrames(list string) ([]int, error) {
	syntax := regexp.MustCompile(`^(-?\d{1,18})(?:-(-?\d{1,18})(?:x(\d{1,18}))?)?$`)
	var frames []int
	for item := range strings.SplitSeq(list, ",") {
		match := syntax.FindStringSubmatch(strings.TrimSpace(item))
		if match == nil {
			return nil, fmt.Errorf("%q is not a frame or a range; write it like 1001-1100, 1-99x2 or 1,5,9", item)
		}
		first := numberOr(match[1], 0)
		last, step := numberOr(match[2], first), numberOr(match[3], 1)
		if step == 0 {
			return nil, fmt.Errorf("%q has a step of 0; use 1 or more", item)
		}
		if last < first {
			step = -step
		}
		count := (last-first)/step + 1
		if count > MaxFrames-len(frames) {
			return nil, fmt.Errorf("it has more than %d frames; split it", MaxFrames)
		}
		for i := range count {
			frames = append(frames, first+i*step)
		}
	}
	slices.Sort(frames)
	return slices.Compact(frames), nil
}

func numberOr(digits string, otherwise int) int {
	if n, err := strconv.Atoi(digits); err == nil {
		return n
	}
	return otherwise
}

// FormatFrames writes rising frames as a short list that [ParseFrames] reads back.
func FormatFrames(frames []int) string {
	var items []string
	for len(frames) > 0 {
		run, step := 1, 1
		if len(frames) > 1 {
			step = frames[1] - frames[0]
		}
		for run < len(frames) && frames[run]-frames[run-1] == step {
			run++
		}
		item := strconv.Itoa(frames[0])
		switch {
		case run > 1 && step == 1:
			item += fmt.Sprintf("-%d", frames[run-1])
		case run > 2:
			item += fmt.Sprintf("-%dx%d", frames[run-1], step)
		default:
			run = 1
		}
		items, frames = append(items, item), frames[run:]
	}
	return strings.Join(items, ",")
}

// Gaps names the frames that are missing between rising ones, or returns "". A shot that was rendered at
// an even step has none.
func Gaps(frames []int) string {
	const most = 8
	if !strings.Contains(FormatFrames(frames), ",") {
		return ""
	}
	var gaps []string
	for i := 1; i < len(frames); i++ {
		switch first, last := frames[i-1]+1, frames[i]-1; {
		case first == last:
			gaps = append(gaps, strconv.Itoa(first))
		case first < last:
			gaps = append(gaps, fmt.Sprintf("%d-%d", first, last))
		}
	}
	if len(gaps) > most {
		return fmt.Sprintf("%s and %d more gaps", strings.Join(gaps[:most], ","), len(gaps)-most)
	}
	return strings.Join(gaps, ",")
}
