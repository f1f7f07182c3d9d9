"""How well the readers agree."""
