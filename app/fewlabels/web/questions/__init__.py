"""A study's questions: the form that asks one, and the card of its answer."""
