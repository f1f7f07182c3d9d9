"""The looks of an OpenDocument sheet, which stores the text of each cell as shown."""

import re
from itertools import product
from xml.etree import ElementTree
from zipfile import ZipFile

from .looks import Looks
from .number_formats import NOT_A_VALUE

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_ERROR = re.compile(r"#[A-Z/0]+[!?]?|Err:[0-9]+")


def read_looks(archive: ZipFile, sheet: str) -> Looks:
    looks, row, is_wanted = Looks(), 0, False
    with archive.open("content.xml") as file:
        for event, element in ElementTree.iterparse(file, ("start", "end")):
            if element.tag == f"{_TABLE}table":
                if is_wanted:
                    break
                is_wanted = event == "start" and element.get(f"{_TABLE}name") == sheet
            elif event == "end" and element.tag == f"{_TABLE}table-row":
                if is_wanted:
                    rows = range(row, row := row + _count(element, "rows-repeated"))
                    _read_row(element, rows, looks)
                element.clear()
    return looks


def _count(element: ElementTree.Element, name: str) -> int:
    return int(element.get(f"{_TABLE}number-{name}", 1))


def _read_row(element: ElementTree.Element, rows: range, looks: Looks) -> None:
    if element.get(f"{_TABLE}visibility", "visible") != "visible" and any(map(len, element)):
        looks.hidden.update(rows)
    column = 0
    for cell in element:
        columns = range(column, column := column + _count(cell, "columns-repeated"))
        height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        if height * width > 1:
            looks.merged.append((rows[0], columns[0], rows[0] + height - 1, columns[0] + width - 1))
        shown = "".join(text for part in cell.iterfind("{*}p") for text in part.itertext()).strip()
        kind, is_formula = cell.get(f"{_OFFICE}value-type"), f"{_TABLE}formula" in cell.attrib
        has_no_result = kind is None or (kind == "float" and f"{_OFFICE}value" not in cell.attrib)
        if cell.get(f"{_CALC}value-type") == "error" or (is_formula and _ERROR.fullmatch(shown)):
            for row, at in product(rows, columns):
                looks.faults[row][at] = shown if shown.startswith("#") else "#VALUE!"
        elif is_formula and has_no_result and not len(cell):
            for row, at in product(rows, columns):
                looks.faults[row][at] = None
        elif kind in ("float", "percentage") and (code := _as_format(shown, kind)):
            for row, at in product(rows, columns):
                looks.formats[row][at] = code


def _as_format(shown: str, kind: str) -> str | None:
    """The Excel format that would show the same."""
    if NOT_A_VALUE.fullmatch(shown):
        return f'"{shown}"'
    if kind == "percentage":
        return "0%"
    return "0" * len(shown) if re.fullmatch("0[0-9]+", shown) else None
