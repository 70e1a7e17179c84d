package main

import (
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/arch/arm64/arm64asm"
)

// handEncoded returns every word in the NEON assembly of the kernels and of the language's tests, with the
// text that it claims to be.
func handEncoded(t *testing.T) (words [][4]byte, texts []string) {
	folder := t.TempDir()
	if err := writeGroup(filepath.Join(folder, "language"), languageKernels()); err != nil {
		t.Fatal(err)
	}
	files, err := filepath.Glob("../*_arm64.s")
	if err != nil || len(files) != len(groups) {
		t.Fatalf("there are %d files for %d groups: %v", len(files), len(groups), err)
	}
	seen := map[string]bool{}
	for _, file := range append(files, filepath.Join(folder, "language_arm64.s")) {
		source, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for _, line := range regexp.MustCompile(`WORD.*`).FindAllString(string(source), -1) {
			number, text, _ := strings.Cut(strings.TrimPrefix(line, "WORD $"), " // ")
			bits, err := strconv.ParseUint(number, 0, 32)
			if err != nil {
				t.Fatal(err)
			}
			if !seen[line] {
				words, texts = append(words, [4]byte(binary.LittleEndian.AppendUint32(nil, uint32(bits)))), append(texts, text)
			}
			seen[line] = true
		}
	}
	return words, texts
}

func TestEveryWordDecodesToItsComment(t *testing.T) {
	words, texts := handEncoded(t)
	squeeze := strings.NewReplacer(" ", "").Replace
	for i, word := range words {
		inst, err := arm64asm.Decode(word[:])
		if got := arm64asm.GNUSyntax(inst); err != nil || squeeze(got) != squeeze(texts[i]) {
			t.Errorf("% x is %q, not %q (%v)", word, got, texts[i], err)
		}
	}
}

func TestEveryCommentAssemblesToItsWord(t *testing.T) {
	if _, err := exec.LookPath("llvm-mc"); err != nil {
		t.Skip("llvm-mc is not installed")
	}
	words, texts := handEncoded(t)
	assembler := exec.Command("llvm-mc", "-triple=aarch64", "-show-encoding")
	assembler.Stdin = strings.NewReader(strings.Join(texts, "\n"))
	listing, err := assembler.CombinedOutput()
	encodings := regexp.MustCompile(`encoding: \[(.*)\]`).FindAllStringSubmatch(string(listing), -1)
	if err != nil || len(encodings) != len(words) {
		t.Fatalf("llvm-mc gave %d encodings for %d lines: %v", len(encodings), len(words), err)
	}
	for i, word := range words {
		if got := strings.ReplaceAll(fmt.Sprintf("% #x", word), " ", ","); got != encodings[i][1] {
			t.Errorf("%s is encoded as %s, but llvm-mc gives %s", texts[i], got, encodings[i][1])
		}
	}
}
