"""Choosing rows: by chances, or by an optimal design."""
