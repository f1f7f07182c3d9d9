"""Copies one sheet of a workbook to JSON Lines, as a program of its own.

Calamine lays a sheet out densely and aborts when memory runs out, so one stray cell far from the table could
end the server. Here it ends a child process with capped memory. To start fast, this file imports nothing of
the package.

The request comes as JSON on standard input. The first line written describes the outcome; each further line
is `[row number, cells]`.
"""

import contextlib
import datetime
import functools
import json
import re
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

if sys.platform != "win32":
    import resource

_ERROR_CELL = re.compile(
    rb'<c r="([A-Z]+)([0-9]+)"[^>]* t="e"[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)'
)


def main() -> None:
    request = json.load(sys.stdin)
    if sys.platform != "win32":
        for limit, value in ((resource.RLIMIT_AS, request["memory"]), (resource.RLIMIT_CORE, 0)):
            with contextlib.suppress(ValueError, OSError):  # macOS has no cap on address space
                resource.setrlimit(limit, (value, value))
    try:
        with Path(request["path"]).open("rb") as file:
            workbook = CalamineWorkbook.from_filelike(file)
    except PasswordError:
        print(json.dumps({"locked": True}))
        return
    load = functools.lru_cache(maxsize=1)(workbook.get_sheet_by_name)
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    if request["sheet"] is None:
        visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        ranks = {name: _rank(load(name), request["landmarks"]) for name in reversed(visible)}
        filled = [name for name in visible if any(ranks[name])]
        chosen = max(filled, key=ranks.__getitem__, default=None)
    else:
        filled, chosen = [], _named(names, request["sheet"])
    print(json.dumps({"sheets": names, "filled": filled, "chosen": chosen}))
    if chosen is not None:
        errors = _error_cells(request["path"], chosen)
        for row in _rows(load(chosen), errors, request["stored"]):
            print(json.dumps(row))


def _key(name: object) -> str:
    return re.sub(r"[\s_]+", "", str(name).casefold())


def _named(names: list[str], wanted: str) -> str | None:
    by_number = {str(number): name for number, name in enumerate(names, 1)}
    by_key = {_key(name): name for name in names}
    return wanted if wanted in names else (by_number | by_key).get(_key(wanted))


def _rank(sheet: CalamineSheet, landmarks: list[list[str]]) -> tuple[bool, int]:
    """The first sheet with the expected column names wins; failing that, the largest."""
    for row in sheet.to_python(nrows=50) if sheet.height > 1 else []:
        keys = set(map(_key, row))
        if all(keys.intersection(map(_key, group)) for group in landmarks):
            return True, 0
    return False, sheet.height * sheet.width


def _rows(sheet: CalamineSheet, errors: dict[int, dict[int, str]], stored: str) -> Iterator[Any]:
    if sheet.start is None or sheet.end is None:
        return
    left = sheet.start[1]
    # iter_rows starts at the sheet's first row, but at the first column that is used.
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells = [_text(cell, stored) for cell in row]
        for column, error in errors.get(number, {}).items():
            cells[column - left] = error
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield number, cells


def _text(cell: object, stored: str) -> str:
    if isinstance(cell, bool):
        return stored + str(cell).lower()
    if isinstance(cell, int | float):
        return stored + repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.date | datetime.time):
        return cell.isoformat()
    return str(cell).replace("\r\n", "\n")


def _error_cells(path: str, sheet: str) -> dict[int, dict[int, str]]:
    """Cells such as #DIV/0! in an xlsx sheet, by row and column: calamine gives them as blanks."""
    errors: dict[int, dict[int, str]] = {}
    with contextlib.suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(path) as archive:
        entries = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        links = {
            entry.get("name"): link for entry in entries for key, link in entry.items() if key.endswith("}id")
        }
        relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        target = {relation.get("Id"): relation.attrib["Target"] for relation in relations}[links[sheet]]
        with archive.open(target[1:] if target.startswith("/") else f"xl/{target}") as part:
            tail = b""
            while piece := part.read(2**20):
                for letters, row, error in _ERROR_CELL.findall(tail + piece):
                    column = sum((letter - 64) * 26**at for at, letter in enumerate(letters[::-1])) - 1
                    errors.setdefault(int(row), {})[column] = error.decode()
                tail = piece[-(2**14) :]
    return errors


if __name__ == "__main__":
    main()
