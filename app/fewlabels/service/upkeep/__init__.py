"""Backups, sweeping and the demo."""
