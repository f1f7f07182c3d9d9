"""Batches, and the claims and worksheets that hand them out."""
