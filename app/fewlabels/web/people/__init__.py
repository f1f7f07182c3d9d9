"""Tokens, and signing in with one."""
