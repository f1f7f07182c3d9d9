"""The page of a study's excluded rows."""
