package kernel

import (
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/cpu/guard"
)

func TestRaysMatchTheirTwin(t *testing.T) { guard.EachPath(t, compareRays) }

func compareRays(t *testing.T) {
	random, inBox, inTriangle := rand.New(rand.NewPCG(1, 2)), 0, 0
	triple := func(low, high float32) [3]float32 { return [3]float32(uniform(t, 3, random, low, high)) }
	for range 100 {
		k := Packet{FirstArea: .01, AreaStep: .015, Reach: 1, Low: triple(-.5, .2), High: triple(.2, 1), Plane: triple(-9, 9)}
		for axis := range 3 {
			k.Frame[axis], k.Edges[axis] = triple(-1, 1), triple(-1, 1)
			copy(k.Azimuth[axis%2][:], uniform(t, PacketRays, random, -1, 1))
		}
		twin, rays := k, random.Uint64()
		k.Aim(cpu.Default)
		twin.Aim(cpu.Portable)
		for axis := range 3 {
			checkClose(t, "Direction", k.Direction[axis][:], twin.Direction[axis][:], 1e-5)
		}
		if got, want := k.InBox(rays, cpu.Default), twin.InBox(rays, cpu.Portable); got != want {
			t.Fatalf("InBox gives %x, but the Go twin gives %x", got, want)
		}
		if got, want := k.InTriangle(rays, cpu.Default), twin.InTriangle(rays, cpu.Portable); got != want {
			t.Fatalf("InTriangle gives %x, but the Go twin gives %x", got, want)
		}
		inBox += bits.OnesCount64(k.InBox(rays, cpu.Default))
		inTriangle += bits.OnesCount64(k.InTriangle(rays, cpu.Default))
	}
	if inBox < 50 || inTriangle < 50 {
		t.Errorf("only %d rays entered a box and %d hit a triangle", inBox, inTriangle)
	}
}
