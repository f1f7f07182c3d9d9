"""A submission's way in: read, locate, check, flag, record."""
