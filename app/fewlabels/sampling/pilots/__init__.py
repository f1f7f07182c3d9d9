"""Batches that need no fit."""
