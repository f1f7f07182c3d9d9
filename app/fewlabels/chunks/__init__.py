"""Where a dataset's rows lie, and how a pass over them runs."""
