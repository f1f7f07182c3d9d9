"""The commands that do their work on this machine."""
