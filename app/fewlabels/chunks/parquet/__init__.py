"""Datasets that stay in their own Parquet files."""
