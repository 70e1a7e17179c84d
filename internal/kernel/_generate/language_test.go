package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/ssao/ssao/internal/kernel/generate/ir"
	"github.com/ssao/ssao/internal/kernel/generate/neon"
	"github.com/ssao/ssao/internal/kernel/generate/x86"
)

// languageKernels use what the real kernels may not. Their twins are in testdata.
func languageKernels() []description {
	return []description{{"everyOperation", "operands", everyOperation}, {"crowded", "operands", crowded}}
}

// storeRows writes one result to each row of Out.
func storeRows(k Struct, i Scalar, results ...Int) {
	for row, v := range results {
		v.Store(k.Slice("Out").At(k.Len("A").Mul(scalar(row))).At(i))
	}
}

func everyOperation(k Struct) {
	eachVector(func(i Scalar) {
		a, b, x, y := k.Slice("A").At(i).Floats(), k.Slice("B").At(i).Floats(), k.Slice("X").At(i).Ints(), k.Slice("Y").At(i).Ints()
		less, greater, count := a.Less(b), x.Greater(y), y.And(integer(0x800001ff)).Where(x.Greater(integer(0))).Or(y.And(integer(31)))
		limited := a.Max(float(-1e6)).Min(float(1e6))
		flag, number := k.Field("Flag").Byte(), k.Field("Number").Int32()
		results := []Int{
			a.Min(b).Bits(), a.Max(b).Bits(), a.Saturate().Bits(), limited.Floor().Bits(), limited.Nearest(), limited.Truncate(),
			b.MulAdd(b, b).Bits(), b.MulSub(limited, b).Bits(), limited.NegMulAdd(float(3), b).Bits(), b.TimesSignOf(x.AsFloat()).Bits(),
			a.Equal(b).Bits(), a.LessOrEqual(b).Bits(), a.GreaterOrEqual(float(2)).Bits(), less.Not().Bits(),
			less.Xor(greater).Bits(), less.AndNot(greater).Bits(), less.Or(nowhere()).And(everywhere()).Bits(),
			x.Min(y), x.Max(y), x.MinUnsigned(y), x.Mul(y), x.Unless(less), x.Increment(less), x.CountOnes(),
			x.ShiftLeftBy(count), x.ShiftRightBy(count), k.Slice("Y").Gather(x.MinUnsigned(elementCount().Sub(scalar(1)).Splat())).Bits(),
			scalar(5).Sub(number).Mul(flag.Add(scalar(2))).Max(number).And(scalar(0xfff0)).Or(flag).Splat(),
			limited.Sub(b).Abs().Bits(), x.MulAdd(y, x), x.AtMostUnsigned(y).Bits(),
			b.RoughInverse().Bits(), b.Abs().RoughInverseSqrt().Bits(),
		}
		storeRows(k, i, results...)
	})
}

// crowded carries more floats, masks and scalars round a loop than any target has registers for.
func crowded(k Struct) {
	const count = 40
	eachVector(func(i Scalar) {
		x := k.Slice("X").At(i).Ints()
		var values [count]Var[Int]
		var masks [count]Var[Mask]
		var scalars [count]Var[Scalar]
		for j := range count {
			values[j], masks[j], scalars[j] = variable(x.Add(integer(uint32(j)))), variable(nowhere()), variable(scalar(j))
		}
		loop(scalar(9), 1, func(turn Scalar) {
			breakIf(turn.Equal(scalar(5)))
			first := values[0].Get()
			for j := range count {
				next := first
				if j+1 < count {
					next = values[j+1].Get()
				}
				scalars[j].Set(scalars[(j+1)%count].Get().Sub(scalars[j].Get()).Add(turn))
				masks[j].Set(masks[j].Get().Xor(next.Greater(values[j].Get())))
				values[j].Set(next.Mul(integer(0x9e3779b9)))
				ifAny(masks[j].Get(), func() { values[j].Set(values[j].Get().Add(scalars[j].Get().Splat().Where(masks[j].Get()))) })
			}
		})
		sum := integer(0)
		for _, v := range values {
			sum = sum.Add(v.Get())
		}
		storeRows(k, i, sum)
	})
}

// testKernels runs package kernel's tests with the files of a folder laid over its own, on this machine and,
// if that is not one, on an emulated arm64.
func testKernels(t *testing.T, folder string, flags ...string) {
	files, err := os.ReadDir(folder)
	if err != nil {
		t.Fatal(err)
	}
	replace := map[string]string{}
	for _, file := range files {
		replace[file.Name()] = filepath.Join(folder, file.Name())
	}
	overlay, _ := json.Marshal(struct{ Replace map[string]string }{replace})
	name := filepath.Join(t.TempDir(), "overlay.json")
	if err := os.WriteFile(name, overlay, 0o644); err != nil {
		t.Fatal(err)
	}
	run := func(architecture string, flags ...string) {
		test := exec.Command("go", append([]string{"test", "-vet=off", "-overlay", name}, flags...)...)
		test.Dir, test.Env = "..", append(os.Environ(), "GOARCH="+architecture, "CGO_ENABLED=0")
		output, err := test.CombinedOutput()
		if err != nil || bytes.Contains(output, []byte("no tests to run")) {
			t.Errorf("%s: %v\n%s", architecture, err, output)
		}
	}
	run(runtime.GOARCH, flags...)
	if _, err := exec.LookPath("qemu-aarch64"); err == nil && runtime.GOARCH != "arm64" {
		run("arm64", append(flags, "-exec=qemu-aarch64")...)
	}
}

func TestEveryOperationDoesWhatItSays(t *testing.T) {
	folder := t.TempDir()
	if err := errors.Join(os.CopyFS(folder, os.DirFS("testdata")), writeGroup(filepath.Join(folder, "language"), languageKernels())); err != nil {
		t.Fatal(err)
	}
	testKernels(t, folder, "-run=Language")
}

func TestKernelsSurviveHavingFewRegisters(t *testing.T) {
	for _, target := range []*ir.Target{x86.AVX2, x86.AVX512, neon.Target} {
		all := target.Registers
		defer func() { target.Registers = all }()
		target.Registers = [ir.Classes]int{ir.Vector: 6, ir.Mask: min(all[ir.Mask], 3), ir.Scalar: 4}
	}
	folder := t.TempDir()
	for name, kernels := range groups {
		if err := writeGroup(filepath.Join(folder, name), kernels); err != nil {
			t.Fatal(err)
		}
	}
	testKernels(t, folder, "-short")
}
