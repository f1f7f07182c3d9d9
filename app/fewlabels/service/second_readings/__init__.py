"""Rows that two people read: who read what, what waits, and how well they agree."""
