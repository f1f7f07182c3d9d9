"""The page that opens a bundle from another server."""
