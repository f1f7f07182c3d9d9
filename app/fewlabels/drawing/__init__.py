"""Choosing the rows of a batch. Knows no database."""
