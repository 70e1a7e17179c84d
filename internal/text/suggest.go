package text

import "strings"

// Closest returns the choice that word most likely misspells, or "" when none is near.
func Closest(word string, choices []string) string {
	folded := []rune(strings.ToLower(word))
	best, bestDistance := "", min(len(folded)/3+1, len(folded)-1, 3)+1
	for _, choice := range choices {
		if d := editDistance(folded, []rune(strings.ToLower(choice))); d < bestDistance {
			best, bestDistance = choice, d
		}
	}
	if best != "" || len(folded) < 3 {
		return best
	}
	for _, choice := range choices { // a unit left off, as in "rotation" for "rotation_deg"
		if strings.HasPrefix(strings.ToLower(choice), string(folded)) {
			return choice
		}
	}
	return ""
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
