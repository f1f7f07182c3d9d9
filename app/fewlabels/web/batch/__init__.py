"""The rows of a batch."""
