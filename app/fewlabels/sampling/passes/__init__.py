"""The passes over a pool that the methods share."""
