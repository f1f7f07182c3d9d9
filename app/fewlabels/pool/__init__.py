"""A study's rows as a matrix: the model, its encoding, and the record of what was drawn."""
