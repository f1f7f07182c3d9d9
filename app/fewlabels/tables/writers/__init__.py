"""Worksheets and exports."""
