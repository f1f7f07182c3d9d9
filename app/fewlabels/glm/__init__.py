"""Generalised linear models: arrays in, arrays out."""
