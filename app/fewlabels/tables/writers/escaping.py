"""Keeping users' text from being run as a formula or read as an HTTP header."""

import re
import unicodedata
from urllib.parse import quote

_FORMULA = re.compile(r"'*\s*[=+\-@]")
_HARMLESS = re.compile(r"-[0-9]+(\.[0-9]+)?|[+-]")


def escape(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run, or that `unescape` would change."""
    return "'" + text if _FORMULA.match(text) and not _HARMLESS.fullmatch(text) else text


def unescape(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def content_disposition(filename: str) -> str:
    """The header for a download (RFC 6266), with an ASCII name for clients that know no other."""
    name = "".join(mark if mark.isprintable() and mark not in '/\\:*?"<>|' else "_" for mark in filename)
    name = name[-150:].strip(" .") or "download"
    unaccented = "".join(
        mark for mark in unicodedata.normalize("NFD", name) if not unicodedata.combining(mark)
    )
    plain = re.sub(r"[^A-Za-z0-9 ._()-]", "_", unaccented)
    header = f'attachment; filename="{plain}"'
    return header if plain == name else f"{header}; filename*=UTF-8''{quote(name, safe='')}"
