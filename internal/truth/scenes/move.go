package scenes

import (
	"github.com/ssao/ssao/internal/truth/raytrace"
)

// A Move gives the view at a frame, from the one at frame 0.
type Move func(v View, frame int) View

// Orbiting circles the target by so many degrees a frame. Half a degree is a stroll.
func Orbiting(degrees float64) Move {
	return func(v View, frame int) View {
		v.Eye = v.Target.Add(raytrace.Rotation(2, degrees*float64(frame)).Direction(v.Eye.Sub(v.Target)))
		return v
	}
}

// Walking carries the camera, without turning it, by so many scene units a frame to its right and ahead.
func Walking(right, ahead float64) Move {
	return func(v View, frame int) View {
		gaze := v.Target.Sub(v.Eye)
		forward := Vec{gaze[0], gaze[1], 0}.Unit()
		by := forward.Cross(Vec{0, 0, 1}).Scale(right).Add(forward.Scale(ahead)).Scale(float64(frame))
		v.Eye, v.Target = v.Eye.Add(by), v.Target.Add(by)
		return v
	}
}

// Panning turns the camera to its left by so many degrees a frame.
func Panning(degrees float64) Move {
	return func(v View, frame int) View {
		v.Target = v.Eye.Add(raytrace.Rotation(2, degrees*float64(frame)).Direction(v.Target.Sub(v.Eye)))
		return v
	}
}

// Zooming narrows a perspective view by so many degrees a frame.
func Zooming(degrees float64) Move {
	return func(v View, frame int) View {
		v.FOV -= degrees * float64(frame)
		return v
	}
}

// Shot is a scene in motion. Frames may be negative.
type Shot struct {
	// Set builds what stands still, and the view at frame 0.
	Set  func() *Scene
	Move Move
	// Actors, if not nil, adds what moves, where it is in a frame.
	Actors func(s *Scene, frame int)
}

// At builds one frame.
func (shot Shot) At(frame int) *Scene {
	s := shot.Set()
	s.View = shot.Move(s.View, frame)
	if shot.Actors != nil {
		shot.Actors(s, frame)
	}
	return s
}

// RollingBall is a ball whose centre is at start in frame 0, and moves by step in each frame.
func RollingBall(start, step Vec, radius float64) func(*Scene, int) {
	return func(s *Scene, frame int) {
		s.Paint(teal).Sphere(start.Add(step.Scale(float64(frame))), radius)
	}
}
