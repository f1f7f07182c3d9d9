"""JSON: an array of objects, JSON Lines, or an object that holds the rows. Read an object at a time."""

import json
import re
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from fewlabels.tables.blocks import OpenFile, RawTable, Row, blocks_of_rows, no_rows
from fewlabels.tables.cells import STORED
from fewlabels.tables.columns import tidy_name
from fewlabels.tables.errors import Fault, TableError, listing, quote
from fewlabels.tables.formats.json_shapes import is_task, names_ids, rows_of_frame, rows_of_task
from fewlabels.tables.limits import Limits, limit_error

_PIECE = 2**20
_SPACE = re.compile(r"\s*")
_DEPTH = "The depth of nesting in the JSON"


def check_json_depth(data: bytes, limit: int) -> None:
    """Refuse deep nesting before a recursive parser meets it."""
    if data.count(b"[") + data.count(b"{") <= limit:
        return
    unescaped = np.frombuffer(data.replace(b"\\\\", b"").replace(b'\\"', b""), np.uint8)
    depth = quotes = 0
    for start in range(0, len(unescaped), _PIECE):
        piece = unescaped[start : start + _PIECE]
        seen = quotes + np.cumsum(piece == ord('"'))
        steps = np.isin(piece, list(b"[{")).astype(np.int8) - np.isin(piece, list(b"]}"))
        depths = depth + np.cumsum(steps * (seen % 2 == 0))
        if depths.max() > limit:
            raise limit_error("max_json_depth", limit, _DEPTH)
        depth, quotes = depths[-1], seen[-1]


def open_json(path: Path, reading: OpenFile) -> RawTable:
    """The columns are known only after the last object, so the rows wait in scratch."""
    limits, copy = reading.limits, reading.scratch / "records"
    positions: dict[str, int] = {}
    typed: set[int] = set()  # the columns that hold a number or a boolean
    with path.open(encoding="utf-8") as file, copy.open("w", encoding="ascii") as target:
        for count, (line, record) in enumerate(_records(_Scanner(file, limits)), 1):
            limits.check("max_rows", count, "The number of rows")
            if not isinstance(record, dict):
                raise TableError(
                    "invalid_table",
                    f'Item {line} of the JSON is not an object. Send rows such as {{"id": "a", "x": 1.5}}.',
                )
            for row in rows_of_task(record, reading.value_names) if reading.value_names else [record]:
                found = {
                    positions.setdefault(name, len(positions)): cell for name, cell in _cells(row, limits)
                }
                limits.check("max_columns", len(positions), "The number of columns")
                typed.update(at for at, cell in found.items() if cell.startswith(STORED))
                target.write(json.dumps([line, [found.get(at, "") for at in range(len(positions))]]) + "\n")
    if not positions:
        raise no_rows()

    def rows() -> Iterator[Row]:
        with copy.open("rb") as file:
            yield from map(json.loads, file)

    return RawTable(
        [tidy_name(name) for name in positions],
        lambda _: blocks_of_rows(rows(), len(positions)),
        stored_text=set(positions.values()) - typed,
    )


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for key, value in pairs:
        if key in record:
            raise TableError("invalid_table", f"A JSON object has the key {quote(key)} twice. Keep one.")
        record[key] = value
    return record


class _Scanner:
    """A window on the text, which grows only as far as one value needs."""

    # Numbers keep their spelling: an id such as 12345678901234567890 would not survive a float.
    _decoder = json.JSONDecoder(
        parse_float=STORED.__add__,
        parse_int=STORED.__add__,
        parse_constant=str,
        object_pairs_hook=_unique_keys,
    )

    def __init__(self, file: TextIO, limits: Limits) -> None:
        self._file, self._limits = file, limits
        self._text, self._at = "", 0
        self.line = 1

    def peek(self) -> str:
        """The next character that is not a space, or "" at the end."""
        while True:
            space = _SPACE.match(self._text, self._at)
            self._move_to(space.end() if space else self._at)
            if self._at < len(self._text) or not self._extend():
                return self._text[self._at : self._at + 1]

    def take(self, mark: str) -> bool:
        found = self.peek() == mark
        self._at += found
        return found

    def value(self) -> Any:
        self.peek()
        while True:
            try:
                value, end = self._decoder.raw_decode(self._text, self._at)
            except RecursionError:
                raise self._limits.exceeded("max_json_depth", _DEPTH) from None
            except json.JSONDecodeError as error:
                may_be_cut = error.pos > len(self._text) - 16 or error.msg.startswith("Unterminated")
                if not (may_be_cut and self._extend()):
                    self._move_to(error.pos)
                    raise self.fault(error.msg.removesuffix(" at").removesuffix(" starting")) from None
            else:
                self._limits.check("max_line_bytes", end - self._at, "The size of one JSON object")
                self._move_to(end)
                return value

    def fault(self, message: str) -> TableError:
        near = self._text[max(self._at - 20, 0) : self._at + 20].strip()
        return TableError(
            "unreadable_file",
            f"The JSON is not valid on line {self.line}, near {quote(near)}: {message}. "
            "Mend it and send it again.",
            [Fault(self.line, None, near, message)],
        )

    def _move_to(self, end: int) -> None:
        self.line += self._text.count("\n", self._at, end)
        self._at = end

    def _extend(self) -> bool:
        held = len(self._text) - self._at
        self._limits.check("max_line_bytes", held, "The size of one JSON object")
        piece = self._file.read(max(_PIECE, held))
        if piece:
            self._text, self._at = self._text[self._at :] + piece, 0
        return bool(piece)


def _records(scanner: _Scanner) -> Iterator[tuple[int, Any]]:
    """Each row with its line in JSON Lines, or its position in an array (which may be all on one line)."""
    if scanner.take("["):
        return enumerate(_items(scanner), 1)
    documents = _documents(scanner)
    first = list(islice(documents, 2))
    if len(first) > 1:
        return chain(first, documents)
    document = first[0][1]
    if (rows := rows_of_frame(document)) is not None:
        return enumerate(rows, 1)
    arrays = {key: value for key, value in document.items() if isinstance(value, list)}
    tables = [key for key, value in arrays.items() if value and isinstance(value[0], dict)]
    if is_task(document) or (not tables and len(arrays) < len(document) and names_ids(document)):
        return iter(first)  # JSON Lines of one line
    tables = tables or list(arrays)
    if len(tables) > 1:
        raise TableError(
            "invalid_table", f"The JSON holds several arrays ({listing(tables)}). Send one array of objects."
        )
    return enumerate(arrays[tables[0]], 1) if tables else iter(first)


def _items(scanner: _Scanner) -> Iterator[Any]:
    while not scanner.take("]"):
        yield scanner.value()
        if not scanner.take(",") and scanner.peek() != "]":
            raise scanner.fault("Expecting ',' or ']'")
    if scanner.peek():
        raise scanner.fault("Text follows the array")


def _documents(scanner: _Scanner) -> Iterator[tuple[int, Any]]:
    while scanner.peek():
        yield scanner.line, scanner.value()


def _cells(
    record: dict[str, Any], limits: Limits, prefix: str = "", depth: int = 2
) -> Iterator[tuple[str, str]]:
    """A nested object gives columns such as `size.width`; a nested array stays as text."""
    limits.check("max_json_depth", depth, _DEPTH)
    for key, value in record.items():
        if isinstance(value, str):
            yield prefix + key, value
        elif isinstance(value, dict):
            yield from _cells(value, limits, f"{prefix}{key}.", depth + 1)
        elif isinstance(value, list):
            text = json.dumps(value, ensure_ascii=False)
            try:
                check_json_depth(text.encode(), limits.max_json_depth - depth)
            except TableError:
                raise limits.exceeded("max_json_depth", _DEPTH) from None
            yield prefix + key, re.sub(f'"{STORED}([^"]*)"', r"\1", text)
        else:
            yield prefix + key, "" if value is None else STORED + str(value).lower()
