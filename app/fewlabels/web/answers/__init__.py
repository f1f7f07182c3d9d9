"""The panels of the study page that answer a question."""
