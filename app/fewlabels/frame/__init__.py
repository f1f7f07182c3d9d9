"""Which rows a study is about, what they cost, and what helps with them. Nothing here knows of a question."""
