"""Datasets, studies and batches as typed values, and the ledger through which a study changes."""
