"""Telling a file's format from its content."""

import gzip
import os
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from fewlabels.tables.blocks import LINE, Numeric, OpenFile, RawTable, trimmed
from fewlabels.tables.errors import TableError
from fewlabels.tables.formats.csv_rows import check_line_count
from fewlabels.tables.formats.delimited import open_delimited
from fewlabels.tables.formats.encoding import as_utf8
from fewlabels.tables.formats.json_records import open_json
from fewlabels.tables.formats.other_formats import refuse_other_formats
from fewlabels.tables.formats.parquet import open_parquet
from fewlabels.tables.formats.workbook import check_archive, open_workbook

_HEAD_BYTES = 4096
_JSON_START = re.compile(rb'\s*(//.*\n\s*+)*+(\{\s*("|\}|$)|\[\s*([\[{"\]]|$|[-\d.\s,]+\]\s*$))')


def scratch_beside(path: Path) -> TemporaryDirectory[str]:
    """On the upload's own disk, since the system's temporary folder may be small or held in memory."""
    return TemporaryDirectory(prefix="reading-", dir=path.parent if os.access(path.parent, os.W_OK) else None)


def open_source(path: Path, reading: OpenFile) -> RawTable:
    reading.limits.check("max_bytes", path.stat().st_size, "The file's size in bytes")
    if _head(path).startswith(b"\x1f\x8b"):
        path = _gunzip(path, reading)
    head = _head(path)
    if not head:
        raise TableError("invalid_table", "The file is empty. Send a header and at least one row.")
    if head.startswith(b"PAR1\x15"):
        return _of_records(open_parquet(path, reading), reading)
    if head.startswith(b"PK\x03\x04"):
        check_archive(path, reading)
        return open_workbook(path, reading)
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        return open_workbook(path, reading)
    refuse_other_formats(head)
    path, doubt = as_utf8(path, reading)
    if reading.options.delimiter is None and _JSON_START.match(_head(path)):
        return replace(_of_records(open_json(path, reading), reading), encoding_doubt=doubt)
    return replace(open_delimited(path, reading), encoding_doubt=doubt)


def _of_records(source: RawTable, reading: OpenFile) -> RawTable:
    """Records need no search for the table, but the sender may still leave some out."""
    last, skipped = reading.options.last_line, reading.options.skip_lines

    def blocks(numeric: Numeric) -> Iterator[pl.DataFrame]:
        found = source.blocks(numeric)
        if last or skipped:
            is_wanted = ~pl.col(LINE).is_in(list(skipped)) & (pl.col(LINE) <= (last or pl.col(LINE)))
            found = (block.filter(is_wanted) for block in found)
        return trimmed(found)

    return replace(source, blocks=blocks)


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_HEAD_BYTES)


def _gunzip(path: Path, reading: OpenFile) -> Path:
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
