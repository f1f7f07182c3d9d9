"""A folder for each page. Pages only read; their scripts make changes through the API."""
