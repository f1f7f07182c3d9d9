"""Fits, and what is made from them: forecasts, predictions, the next step, tables."""
