"""Chunks and what is derived from them, kept on local disk."""
