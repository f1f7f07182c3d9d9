"""Telling a file's format from its content."""

import gzip
import os
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from fewlabels.tables.blocks import LINE, Numeric, Reading, Source
from fewlabels.tables.errors import TableError
from fewlabels.tables.formats.csv_rows import check_line_count
from fewlabels.tables.formats.delimited import open_delimited
from fewlabels.tables.formats.encoding import as_utf8
from fewlabels.tables.formats.json_records import open_json
from fewlabels.tables.formats.parquet import open_parquet
from fewlabels.tables.formats.workbook import check_archive, open_workbook
from fewlabels.tables.values.cells import trim

_NOT_TABLES = {
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
    rb"\x1f\x8b|BZh[1-9]1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!": "compressed other than by one gzip",
    rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)": "HTML or XML",
    rb"(\xef\xbb\xbf)?\s*```": "wrapped in a Markdown code fence (```)",
}
_JSON_START = re.compile(rb'\s*(//.*\n\s*+)*+(\{\s*("|\}|$)|\[\s*([\[{"\]]|$|[-\d.\s,]+\]\s*$))')


def scratch_beside(path: Path) -> TemporaryDirectory[str]:
    """On the upload's own disk, since the system's temporary folder may be small or held in memory."""
    return TemporaryDirectory(prefix="reading-", dir=path.parent if os.access(path.parent, os.W_OK) else None)


def open_source(path: Path, reading: Reading) -> Source:
    reading.limits.check("max_bytes", path.stat().st_size, "The file's size in bytes")
    if _head(path).startswith(b"\x1f\x8b"):
        path = _gunzip(path, reading)
    head = _head(path)
    if not head:
        raise TableError("invalid_table", "The file is empty. Send a header and at least one row.")
    if head.startswith(b"PAR1\x15"):
        return open_parquet(path, reading)
    if head.startswith(b"PK\x03\x04"):
        check_archive(path, reading)
        return open_workbook(path, reading)
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        return open_workbook(path, reading)
    for pattern, kind in _NOT_TABLES.items():
        if re.match(pattern, head):
            raise TableError(
                "unreadable_file", f"The file is {kind}. Send plain CSV, Excel, Parquet or JSON."
            )
    path, doubt = as_utf8(path, reading)
    is_json = reading.options.delimiter is None and _JSON_START.match(_head(path))
    return replace((open_json if is_json else open_delimited)(path, reading), encoding_doubt=doubt)


def filled_blocks(source: Source, numeric: Numeric) -> Iterator[pl.DataFrame]:
    """The source's blocks with cells trimmed, blanks as null, and no empty rows."""
    for block in source.blocks(numeric):
        block = block.with_columns(trim(pl.col(pl.String)))
        if all(column.has_nulls() for column in block.drop(LINE)):
            block = block.filter(pl.any_horizontal(pl.exclude(LINE).is_not_null()))
        if block.height:
            yield block


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4096)


def _gunzip(path: Path, reading: Reading) -> Path:
    """Lines are checked on the way, so that a file of one repeated byte or row is refused early."""
    target, limits = reading.scratch / "unpacked", reading.limits
    lines = unbroken = 0
    with gzip.open(path) as packed, target.open("wb") as file:
        is_delimited = not packed.peek(4).lstrip().startswith((b"[", b"{", b"PAR1", b"PK"))
        while piece := packed.read(2**20):
            file.write(piece)
            limits.check("max_bytes", file.tell(), "The unpacked size in bytes")
            if is_delimited:
                lines += piece.count(b"\n")
                unbroken = 0 if b"\n" in piece or b"\r" in piece or b"}" in piece else unbroken + len(piece)
                limits.check("max_line_bytes", unbroken, "The size of one line in bytes")
                check_line_count(lines, limits)
    return target
