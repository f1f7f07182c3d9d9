"""Cells that lead to the web."""

import re


def is_web_address(cell: object) -> bool:
    """No other scheme is ever linked or loaded: `javascript:` would run in the page."""
    return isinstance(cell, str) and bool(re.match(r"https?://\S", cell, re.IGNORECASE | re.ASCII))
