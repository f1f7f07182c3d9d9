"""The looks of an xls sheet, from the records of Excel 97 and later ([MS-XLS])."""

import struct
from collections.abc import Iterator
from pathlib import Path

from olefile import OleFileIO

from .looks import Looks
from .number_formats import BUILT_IN, may_matter

_BOF, _EOF, _SHEET, _FORMAT, _STYLE, _AUTHOR = 0x809, 0x0A, 0x85, 0x41E, 0xE0, 0x5C
_ROW, _NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS, _FORMULA, _BOOLEAN_OR_ERROR = (
    0x208,
    0x203,
    0x27E,
    0xBD,
    6,
    0x205,
)
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_ERROR_RESULT, _EMPTY_RESULT, _HIDDEN = 2, 3, 0x20


def read_looks(path: Path, number: int) -> Looks:
    with OleFileIO(path) as file:
        book = file.openstream("Workbook").read() if file.exists("Workbook") else b""
    codes, styles, starts, calculates = dict(BUILT_IN), [], [], True
    for kind, data in _records(book, 0):
        if kind == _FORMAT:
            index, is_wide = struct.unpack_from("<H2xB", data)
            codes[index] = data[5:].decode("utf-16-le" if is_wide & 1 else "latin-1", "replace")
        elif kind == _STYLE:
            styles.append(struct.unpack_from("<2xH", data)[0])
        elif kind == _SHEET:
            starts.append(struct.unpack_from("<I", data)[0])
        elif kind == _AUTHOR:
            calculates = data.strip() != b"None"  # xlwt signs so, and gives each formula an empty result
    formats = {at: codes[index] for at, index in enumerate(styles) if may_matter(codes.get(index, ""))}
    looks = Looks()
    for kind, data in _records(book, starts[number]) if number < len(starts) else ():
        if kind == _ROW and data[12] & _HIDDEN:
            looks.hidden.add(struct.unpack_from("<H", data)[0])
        elif kind in (_NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS, _FORMULA, _BOOLEAN_OR_ERROR):
            _read_cells(kind, data, formats, calculates, looks)
    return looks


def _read_cells(kind: int, data: bytes, formats: dict[int, str], calculates: bool, looks: Looks) -> None:
    row, column = struct.unpack_from("<HH", data)
    for at in range((len(data) - 6) // 6 if kind == _SHORT_NUMBERS else 1):
        if code := formats.get(struct.unpack_from("<H", data, 4 + 6 * at)[0]):
            looks.formats[row][column + at] = code
    if kind == _BOOLEAN_OR_ERROR and data[7]:
        looks.faults[row][column] = _ERRORS.get(data[6], "#N/A")
    elif kind == _FORMULA and data[12:14] == b"\xff\xff":
        if data[6] == _ERROR_RESULT:
            looks.faults[row][column] = _ERRORS.get(data[8], "#N/A")
        elif data[6] == _EMPTY_RESULT and not calculates:
            looks.faults[row][column] = None


def _records(book: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of the part that starts here, without the charts within it."""
    depth = 0
    while at + 4 <= len(book):
        kind, size = struct.unpack_from("<HH", book, at)
        depth += (kind == _BOF) - (kind == _EOF)
        if depth < 1:
            return
        if depth == 1:
            yield kind, book[at + 4 : at + 4 + size]
        at += 4 + size
