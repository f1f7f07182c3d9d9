"""Signs that a model or its data are not as supposed."""
