"""A study at one revision, as draws and fits take it, and what work on it costs."""
