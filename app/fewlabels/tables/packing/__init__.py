"""Ways to keep a chunk in less room, each of which gives it back exactly."""
