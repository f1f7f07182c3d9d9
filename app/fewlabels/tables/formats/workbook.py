"""Excel and OpenDocument workbooks."""

import errno
import json
import os
import subprocess
import sys
import zipfile
from collections import deque
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from fewlabels.tables.blocks import OpenFile, RawTable, Row, Span, blocks_of_rows, no_rows
from fewlabels.tables.cells import PERCENT, STORED, UNCALCULATED
from fewlabels.tables.errors import TableError, damaged_file, lines_named, listing, quote
from fewlabels.tables.formats.other_formats import explain_compound_file, locked, refuse_other_archives
from fewlabels.tables.layout.table_body import within_table
from fewlabels.tables.layout.table_start import find_layout

_TIMEOUT_SECONDS = 900
_OUT_OF_MEMORY = (b"memory allocation", b"MemoryError", b"limit exceeded", b"out of memory", b"Error -4 ")


def check_archive(path: Path, reading: OpenFile) -> None:
    with zipfile.ZipFile(path) as archive:
        size = sum(part.file_size for part in archive.infolist())
        reading.limits.check("max_bytes", size, "The unpacked size in bytes")
        refuse_other_archives(archive)


def open_workbook(path: Path, reading: OpenFile) -> RawTable:
    copy = _copy_sheet(path, reading)
    with copy.open("rb") as file:
        outcome = json.loads(deque(file, 1)[0])
    _check_choice(outcome, reading)

    def rows(first_line: int) -> Iterator[Row]:
        with copy.open("rb") as file:
            found = (json.loads(text) for text in file if text.startswith(b"["))
            yield from reading.chosen((line, cells) for line, cells in found if line >= first_line)

    start = (reading.options.skip_rows or 0) + 1
    width = max((len(cells) for _, cells in rows(start)), default=0)
    reading.limits.check("max_columns", width, "The number of columns")
    merged = [Span(*span) for span in outcome["merged"]]
    layout = find_layout(rows(start), reading, merged)
    names = layout.names + [""] * (width - len(layout.names))
    downward = [one for one in merged if layout.first_line <= one.top < one.bottom and 0 <= one.left < width]
    downward *= reading.options.fill_merged is not False
    filled: dict[int, set[int]] = {}

    def blocks(_: object) -> Iterator[Any]:
        return blocks_of_rows(_fill_down(rows(layout.first_line), downward, filled, width), width)

    _notice_looks(outcome, layout.first_line, reading)
    return within_table(RawTable(names, blocks, is_sheet=True, merged=filled), layout, reading)


def _check_choice(outcome: dict[str, Any], reading: OpenFile) -> None:
    if outcome.get("locked"):
        raise locked()
    if outcome["chosen"] is None:
        if reading.options.sheet is None:
            raise no_rows()
        raise TableError(
            "invalid_table",
            f"sheet names {quote(reading.options.sheet)}, "
            f"but the sheets are {listing(outcome['sheets'], 30)}.",
            fields=["sheet"],
        )
    if others := [name for name in outcome["filled"] if name != outcome["chosen"]]:
        reading.notice(
            f"Read sheet {quote(outcome['chosen'])}, and not {listing(others)}. Set sheet to change that."
        )


def _notice_looks(outcome: dict[str, Any], first_line: int, reading: OpenFile) -> None:
    if hidden := [line for line in outcome["hidden"] if line >= first_line and reading.wants(line)]:
        reading.notice(
            f"Hidden rows were read like any other ({lines_named(hidden)}). Set skip_lines to leave them out."
        )
    if reading.options.leading_zeros is None:
        for line, held, shown in outcome["padded"][:5]:
            reading.notice(
                f"Cells that show {quote(shown)} (line {line}) hold {held}, and were read so. "
                "Set leading_zeros=true to read them as shown."
            )


def _fill_down(
    rows: Iterable[Row], spans: list[Span], filled: dict[int, set[int]], width: int
) -> Iterator[Row]:
    """Copy each merged cell to the other rows that it spans, and record those lines in `filled`."""
    starting: dict[int, list[Span]] = {}
    for span in spans:
        starting.setdefault(span.top, []).append(span)
    running: dict[int, tuple[int, str]] = {}  # by column: the last line, and the cell
    for line, cells in rows:
        cells = cells + [""] * (width - len(cells))
        for at, (bottom, cell) in running.items():
            if line <= bottom and cell and not cells[at]:
                cells[at] = cell
                filled.setdefault(at, set()).add(line)
        running |= {span.left: (span.bottom, cells[span.left]) for span in starting.get(line, ())}
        yield line, cells


def _copy_sheet(path: Path, reading: OpenFile) -> Path:
    copy = reading.scratch / "sheet"
    request = {
        "path": str(path.resolve()),
        "sheet": reading.options.sheet,
        "landmarks": reading.landmarks,
        "leading_zeros": reading.options.leading_zeros,
        "memory": reading.limits.max_workbook_memory,
        "stored": STORED,
        "percent": PERCENT,
        "uncalculated": UNCALCULATED,
    }
    with copy.open("wb") as file:
        try:
            process = subprocess.run(
                [sys.executable, "-P", "-m", "sheet_copy"],
                env=os.environ | {"PYTHONPATH": _search_path()},
                input=json.dumps(request).encode(),
                stdout=file,
                stderr=subprocess.PIPE,
                timeout=_TIMEOUT_SECONDS,
            )
        except subprocess.TimeoutExpired:
            minutes = _TIMEOUT_SECONDS // 60
            raise TableError(
                "limit_exceeded", f"The workbook takes over {minutes} minutes to open. Save it as CSV."
            ) from None
    if process.returncode:
        raise _failure(path, process, reading) from RuntimeError(process.stderr.decode(errors="replace"))
    return copy


def _search_path() -> str:
    """With this folder on it, `sheet_copy` runs without loading the package around it."""
    return os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), str(Path(__file__).parent)]))


def _failure(path: Path, process: subprocess.CompletedProcess[bytes], reading: OpenFile) -> Exception:
    # A fault in the file is raised. Only a want of memory ends the program by a signal.
    if process.returncode < 0 or any(sign in process.stderr for sign in _OUT_OF_MEMORY):
        return reading.limits.exceeded(
            "max_workbook_memory",
            "The memory in bytes needed to open this workbook (delete any stray cell far from the table, "
            "or save it as CSV)",
        )
    if f"[Errno {errno.ENOSPC}]".encode() in process.stderr:
        return OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    return explain_compound_file(path) or damaged_file()
