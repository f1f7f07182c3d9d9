"""The commands that ask a running server. They load only the client."""
