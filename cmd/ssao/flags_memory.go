package main

func (s *settings) addMemory(g flagGroup) {
	g.option("max-memory", "SIZE", whole(&s.source.MaxMemory, 1), "the most that a frame may need")
}
