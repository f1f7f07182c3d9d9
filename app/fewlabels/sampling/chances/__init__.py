"""The chances that follow from a study's batches, and whom the measured rows stand for."""
