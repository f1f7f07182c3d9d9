"""The form of a model: for a new study, a new response, or a change."""
