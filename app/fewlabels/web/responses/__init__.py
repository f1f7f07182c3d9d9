"""The page on which a study's responses are renamed and removed."""
