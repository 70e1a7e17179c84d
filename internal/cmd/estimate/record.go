package main

import (
	"bufio"
	"bytes"
	"cmp"
	"debug/elf"
	"debug/gosym"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// program is the code of package kernel in an arm64 executable.
type program struct {
	path       string
	start, end uint64
	code       []instruction
}

type instruction struct {
	text     string
	file     string // of its function
	branches bool
}

const instructionBytes = 4

var (
	listed      = regexp.MustCompile(`(?m)^ *([0-9a-f]+):\s+(.*)$`)
	destination = regexp.MustCompile(`0x[0-9a-f]+ <.*`)
	branch      = regexp.MustCompile(`^(b|bl|br|blr|ret|b\.\w+|cbn?z|tbn?z)\b`)
)

func readProgram(path string) (*program, error) {
	table, err := readSymbols(path)
	if err != nil {
		return nil, err
	}
	p := &program{path: path}
	for _, f := range table.Funcs {
		if strings.HasSuffix(f.PackageName(), "/internal/kernel") {
			p.start, p.end = cmp.Or(p.start, f.Entry), f.End
		}
	}
	listing, err := exec.Command("llvm-objdump-22", "-d", "--no-show-raw-insn", fmt.Sprint("--start-address=", p.start), fmt.Sprint("--stop-address=", p.end), path).Output()
	if err != nil {
		return nil, fmt.Errorf("llvm-objdump-22: %w", err)
	}
	p.code = make([]instruction, (p.end-p.start)/instructionBytes)
	for _, line := range listed.FindAllStringSubmatch(string(listing), -1) {
		address, err := strconv.ParseUint(line[1], 16, 64)
		if err != nil {
			return nil, err
		}
		file, _, _ := table.PCToLine(table.PCToFunc(address).Entry)
		p.code[(address-p.start)/instructionBytes] = instruction{
			destination.ReplaceAllString(line[2], "elsewhere"), filepath.Base(file), branch.MatchString(line[2]),
		}
	}
	return p, nil
}

func readSymbols(path string) (*gosym.Table, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	file, err := elf.NewFile(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	lines, err := file.Section(".gopclntab").Data()
	if err != nil {
		return nil, err
	}
	return gosym.NewTable(nil, gosym.NewLineTable(lines, file.Section(".text").Addr))
}

// block is what qemu runs for one line of its log: up to a branch, the end of a page, or its limit.
func (p *program) block(address uint64) []instruction {
	const pageBytes, limit = 4096, 512
	code := p.code[(address-p.start)/instructionBytes:]
	code = code[:min(len(code), limit, int(pageBytes-address%pageBytes)/instructionBytes)]
	if last := slices.IndexFunc(code, func(i instruction) bool { return i.branches }); last >= 0 {
		return code[:last+1]
	}
	return code
}

// A sample is long enough that the joins between samples hardly count.
const sampleLength, fewestSamples = 5000, 16

// A recording counts instructions, and keeps evenly spaced samples of them.
type recording struct {
	instructions int
	samples      [][]string
	doublings    int // of the spacing
}

func (r *recording) add(text string) {
	if r.instructions == 2*fewestSamples*sampleLength<<r.doublings {
		for i := range fewestSamples {
			r.samples[i] = r.samples[2*i]
		}
		r.samples, r.doublings = r.samples[:fewestSamples], r.doublings+1
	}
	if offset := r.instructions % (sampleLength << r.doublings); offset == 0 {
		r.samples = append(r.samples, []string{text})
	} else if offset < sampleLength {
		r.samples[len(r.samples)-1] = append(r.samples[len(r.samples)-1], text)
	}
	r.instructions++
}

// record runs the program, and keeps what it does in a part's files. Helpers in other files are left out,
// which can only flatter the twins.
func (p *program) record(part part, arguments []string) (*recording, error) {
	inPart := make([]bool, len(p.code))
	for i, inst := range p.code {
		inPart[i] = slices.ContainsFunc(part.files, func(start string) bool { return strings.HasPrefix(inst.file, start) })
	}
	var ranges []string
	for end := 0; end < len(inPart); {
		first := end
		for end < len(inPart) && inPart[end] == inPart[first] {
			end++
		}
		if inPart[first] {
			ranges = append(ranges, fmt.Sprintf("%#x+%#x", p.start+uint64(first*instructionBytes), (end-first)*instructionBytes))
		}
	}
	name := p.path + ".log"
	qemu := exec.Command("qemu-aarch64", append([]string{"-d", "exec,nochain", "-dfilter", strings.Join(ranges, ","), "-D", name, p.path}, arguments...)...)
	qemu.Env = append(os.Environ(), "GODEBUG=asyncpreemptoff=1")
	if output, err := qemu.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("qemu-aarch64: %w\n%s", err, output)
	}
	log, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	r, lines := new(recording), bufio.NewScanner(log)
	for lines.Scan() {
		_, rest, _ := strings.Cut(lines.Text(), "/") // Trace 0: host [base/address/flags/flags] name
		hex, _, _ := strings.Cut(rest, "/")
		address, err := strconv.ParseUint(hex, 16, 64)
		if err != nil || address < p.start || address >= p.end {
			continue
		}
		for _, i := range p.block(address) {
			r.add(i.text)
		}
	}
	return r, errors.Join(lines.Err(), log.Close())
}

func cyclesPerInstruction(samples [][]string) (float64, error) {
	code := slices.Concat(samples...)
	// Older versions take the name of this core, and silently use another's model.
	mca := exec.Command("llvm-mca-22", "-mtriple=aarch64", "-mcpu=neoverse-v2", "-iterations=1", "-call-latency=1", "-all-views=false", "-summary-view")
	mca.Stdin = strings.NewReader(strings.Join(code, "\n"))
	report, err := mca.CombinedOutput()
	total := regexp.MustCompile(`Total Cycles: +(\d+)`).FindSubmatch(report)
	if err != nil || total == nil {
		return 0, fmt.Errorf("llvm-mca-22: %w\n%.500s", err, report)
	}
	cycles, err := strconv.ParseFloat(string(total[1]), 64)
	return cycles / float64(len(code)), err
}
