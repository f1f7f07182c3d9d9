"""Excel and OpenDocument workbooks."""

import errno
import json
import os
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

from fewlabels.tables.blocks import Reading, Row, Source, blocks_of_rows, no_rows
from fewlabels.tables.errors import TableError, damaged_file, listing, quote
from fewlabels.tables.layout.table_start import find_layout
from fewlabels.tables.values.cells import STORED

_PROGRAM = Path(__file__).with_name("workbook_process.py")
_TIMEOUT_SECONDS = 900
_OUT_OF_MEMORY = (b"memory allocation", b"MemoryError", b"limit exceeded")


def check_archive(path: Path, reading: Reading) -> None:
    with zipfile.ZipFile(path) as archive:
        parts = archive.infolist()
    reading.limits.check("max_bytes", sum(part.file_size for part in parts), "The unpacked size in bytes")
    if not any(part.filename == "content.xml" or part.filename.lower().startswith("xl") for part in parts):
        raise TableError(
            "unreadable_file", "The file is a zip archive, not a workbook. Send the table itself."
        )


def open_workbook(path: Path, reading: Reading) -> Source:
    copy = _copy_sheet(path, reading)
    with copy.open("rb") as file:
        outcome = json.loads(file.readline())
    if outcome.get("locked"):
        raise TableError("unreadable_file", "The workbook has a password. Save a copy without one.")
    if outcome["chosen"] is None:
        if reading.options.sheet is None:
            raise no_rows()
        raise TableError(
            "invalid_table",
            f"sheet names {quote(reading.options.sheet)}, "
            f"but the sheets are {listing(outcome['sheets'], 30)}.",
        )
    if others := [name for name in outcome["filled"] if name != outcome["chosen"]]:
        reading.notice(
            f"Read sheet {quote(outcome['chosen'])}, and not {listing(others)}. Set sheet to change that."
        )

    def rows(first_line: int) -> Iterator[Row]:
        with copy.open("rb") as file:
            file.readline()
            yield from ((line, cells) for line, cells in map(json.loads, file) if line >= first_line)

    start = (reading.options.skip_rows or 0) + 1
    width = max((len(cells) for _, cells in rows(start)), default=0)
    reading.limits.check("max_columns", width, "The number of columns")
    layout = find_layout(rows(start), reading)
    names = layout.names + [""] * (width - len(layout.names))
    return Source(names, lambda _: blocks_of_rows(rows(layout.first_line), width), is_sheet=True)


def _copy_sheet(path: Path, reading: Reading) -> Path:
    limits, copy = reading.limits, reading.scratch / "sheet"
    request = {
        "path": str(path),
        "sheet": reading.options.sheet,
        "landmarks": reading.landmarks,
        "memory": limits.max_workbook_memory,
        "stored": STORED,
    }
    with copy.open("wb") as file:
        process = subprocess.run(
            [sys.executable, "-P", str(_PROGRAM)],
            input=json.dumps(request).encode(),
            stdout=file,
            stderr=subprocess.PIPE,
            timeout=_TIMEOUT_SECONDS,
        )
    if any(sign in process.stderr for sign in _OUT_OF_MEMORY):
        raise limits.exceeded(
            "max_workbook_memory",
            "The memory in bytes needed to open this workbook (delete any stray cell far from the table, "
            "or save it as CSV)",
        )
    if f"[Errno {errno.ENOSPC}]".encode() in process.stderr:
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    if process.returncode:
        raise damaged_file() from RuntimeError(process.stderr.decode(errors="replace"))
    return copy
