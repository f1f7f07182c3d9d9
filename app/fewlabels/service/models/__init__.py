"""A response's model: from what a request asks for to a pool, and putting another in its place."""
