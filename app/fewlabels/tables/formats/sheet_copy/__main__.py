"""The request comes as JSON on standard input. Each line written is `[row number, cells]`, but for the last,
which describes the outcome.
"""

import contextlib
import datetime
import functools
import json
import sys
import zipfile
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from . import ods, xls, xlsx
from .choice import best_sheet, named_sheet
from .looks import Looks
from .number_formats import appearance

if sys.platform != "win32":
    import resource


def main() -> None:
    request = json.load(sys.stdin)
    if sys.platform != "win32":
        for limit, value in ((resource.RLIMIT_AS, request["memory"]), (resource.RLIMIT_CORE, 0)):
            with contextlib.suppress(ValueError, OSError):  # macOS has no cap on address space
                resource.setrlimit(limit, (value, value))
    try:
        print(json.dumps(_copy(Path(request["path"]), request)))
    except PasswordError:
        print(json.dumps({"locked": True}))


def _copy(path: Path, request: dict[str, Any]) -> dict[str, Any]:
    with path.open("rb") as file:
        workbook = CalamineWorkbook.from_filelike(file)
    load = functools.lru_cache(maxsize=1)(workbook.get_sheet_by_name)
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    if request["sheet"] is None:
        visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        chosen, filled = best_sheet(visible, load, request["landmarks"])
    else:
        chosen, filled = named_sheet(names, request["sheet"]), []
    outcome: dict[str, Any] = {"sheets": names, "filled": filled, "chosen": chosen}
    if chosen is None:
        return outcome
    sheet = load(chosen)
    looks = _looks(path, sheet, workbook.sheet_names.index(chosen))
    copier = _Copier(sheet, looks, request)
    for row in copier.rows():
        print(json.dumps(row))
    left = copier.left
    merged = [(top + 1, first - left, bottom + 1, last - left) for top, first, bottom, last in looks.merged]
    return outcome | {"merged": merged, "hidden": copier.hidden, "padded": list(copier.padded.values())}


def _looks(path: Path, sheet: CalamineSheet, number: int) -> Looks:
    with path.open("rb") as file:
        is_zip = file.read(2) == b"PK"
    if is_zip:
        with zipfile.ZipFile(path) as archive:
            parts = archive.namelist()
            if "content.xml" in parts:
                # With its merged cells, which calamine gives only for Excel's formats.
                return ods.read_looks(archive, sheet.name)
            looks = xlsx.read_looks(archive, sheet.name) if "xl/workbook.xml" in parts else Looks()
    else:
        looks = xls.read_looks(path, number)
    looks.merged += [(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
    return looks


class _Copier:
    def __init__(self, sheet: CalamineSheet, looks: Looks, request: dict[str, Any]) -> None:
        self._sheet, self._looks = sheet, looks
        self._stored, self._percent = request["stored"], request["percent"]
        self._uncalculated, self._keeps_zeros = request["uncalculated"], request["leading_zeros"]
        # iter_rows starts at the sheet's first row, but at the first column that is used.
        self._start = sheet.start[1] if sheet.start else 0
        self.left = min([self._start, *(min(row) for row in looks.faults.values())])
        self.hidden: list[int] = []
        self.padded: dict[int, tuple[int, str, str]] = {}  # a column's first: its line, as held, as shown

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        end = self._sheet.end[0] if self._sheet.end else -1
        below: Any = ((number, []) for number in sorted(self._looks.faults) if number > end)
        for number, row in chain(enumerate(self._sheet.iter_rows() if end >= 0 else ()), below):
            cells = [""] * (self._start - self.left) + [self._text(cell) for cell in row]
            for column, code in self._looks.formats.get(number, {}).items():
                if 0 <= (at := column - self._start) < len(row) and type(value := row[at]) in (int, float):
                    cells[column - self.left] = self._as_shown(value, code, number + 1, column)
            for column, error in self._looks.faults.get(number, {}).items():
                cells += [""] * (column - self.left + 1 - len(cells))
                cells[column - self.left] = error or self._uncalculated
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                self.hidden += [number + 1] * (number in self._looks.hidden)
                yield number + 1, cells

    def _text(self, cell: object) -> str:
        if isinstance(cell, bool):
            return self._stored + str(cell).lower()
        if isinstance(cell, int | float):
            return self._stored + repr(cell).removesuffix(".0")
        if isinstance(cell, datetime.date):
            return cell.isoformat()
        if isinstance(cell, datetime.time | datetime.timedelta):
            return self._stored + str(cell)
        return str(cell).replace("\r\n", "\n")

    def _as_shown(self, value: Any, code: str, line: int, column: int) -> str:
        held = repr(value).removesuffix(".0")
        match appearance(value, code):
            case "percent", _:
                return self._stored + held + self._percent
            case "limit", sign:
                return self._stored + sign + held
            case "words", words:
                return words
            case "padded", shown:
                self.padded.setdefault(column, (line, held, shown))
                return shown if self._keeps_zeros else self._stored + held
        return self._stored + held


if __name__ == "__main__":
    main()
