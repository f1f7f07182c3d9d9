"""Choosing the rows of a batch, and each row's chance of being chosen. Knows no database."""
