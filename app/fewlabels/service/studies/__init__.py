"""What is done with a whole study: make, find, change and grow it, and read its progress and history."""
