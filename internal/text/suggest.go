package text

import (
	"slices"
	"strings"
)

// Closest returns the choice that word most likely misspells, or "" when none is near. A short word is
// near to less, for a change of one letter in two makes another word.
func Closest(word string, choices []string) string {
	const lettersPerSlip, mostSlips = 3, 2
	folded := fold(word)
	best, bestDistance := "", mostSlips+1
	for _, choice := range choices {
		other := fold(choice)
		if d := editDistance(folded, other); d < bestDistance && d <= min(len(folded), len(other))/lettersPerSlip {
			best, bestDistance = choice, d
		}
	}
	if best != "" || len(folded) < lettersPerSlip {
		return best
	}
	for _, choice := range choices { // a unit left off, as in "rotation" for "rotation_deg"
		if strings.HasPrefix(string(fold(choice)), string(folded)) {
			return choice
		}
	}
	return ""
}

// fold leaves out letter case and the marks between words.
func fold(word string) []rune {
	return slices.DeleteFunc([]rune(strings.ToLower(word)), func(r rune) bool { return strings.ContainsRune("_- ", r) })
}

// editDistance counts the insertions, deletions, changes and swaps of neighbours that turn a into b.
func editDistance(a, b []rune) int {
	older, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range last {
		last[j] = j
	}
	for i := range a {
		row[0] = i + 1
		for j := range b {
			change := last[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, last[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
		older, last, row = last, row, older
	}
	return last[len(b)]
}
