"""The looks of an xlsx sheet."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

from .looks import Looks
from .number_formats import BUILT_IN, may_matter

_NOTEWORTHY = re.compile(rb"""[<:]f[\s>/]|t=["']e["']|hidden=["'][1t]""")
_PLACE = re.compile(r"([A-Z]+)([0-9]+)")
_TRUE = ("1", "true")


def read_looks(archive: ZipFile, sheet: str) -> Looks:
    workbook = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    entries = workbook.iterfind(".//{*}sheet")
    links = {one.get("name"): link for one in entries for key, link in one.items() if key.endswith("}id")}
    try:
        relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        target = {relation.get("Id"): relation.attrib["Target"] for relation in relations}[links[sheet]]
        part = archive.getinfo(target[1:] if target.startswith("/") else f"xl/{target}").filename
    except KeyError:
        return Looks()
    looks, formats = Looks(), _formats(archive)
    zeros, calculated = (
        [],
        set(),
    )  # the formulas that give 0, and the columns in which one gives something else
    for row, column, cell in _cells(archive, part, looks) if formats or _is_noteworthy(archive, part) else ():
        parts = {_name(child): child.text for child in cell}
        kind, value = cell.get("t", "n"), (parts.get("v") or "").strip()
        if value and (code := formats.get(cell.get("s", "0"))):
            looks.formats[row][column] = code
        if kind == "e" and value:
            looks.faults[row][column] = value
        elif "f" in parts and kind == "n" and not value:
            looks.faults[row][column] = None
        elif "f" in parts and kind == "n" and value == "0":
            zeros.append((row, column))
        elif "f" in parts:
            calculated.add(column)
    # A library that cannot calculate writes 0 for each result, and asks Excel to calculate on opening.
    asks = workbook.iterfind("{*}calcPr")
    if any(one.get("fullCalcOnLoad") in _TRUE or one.get("calcOnSave") in ("0", "false") for one in asks):
        for row, column in zeros:
            if column not in calculated:
                looks.faults[row][column] = None
    return looks


def _formats(archive: ZipFile) -> dict[str, str]:
    """By the number of the cell style."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes: dict[str | None, str] = {str(number): code for number, code in BUILT_IN.items()}
    codes |= {one.get("numFmtId"): one.get("formatCode", "") for one in styles.iterfind("{*}numFmts/*")}
    used = (codes.get(one.get("numFmtId"), "") for one in styles.iterfind("{*}cellXfs/*"))
    return {str(number): code for number, code in enumerate(used) if may_matter(code)}


def _is_noteworthy(archive: ZipFile, part: str) -> bool:
    """Searching is far quicker than parsing, and most sheets hold only plain cells."""
    with archive.open(part) as file:
        tail = b""
        while piece := file.read(2**20):
            if _NOTEWORTHY.search(tail + piece):
                return True
            tail = piece[-16:]
    return False


def _cells(archive: ZipFile, part: str, looks: Looks) -> Iterator[tuple[int, int, ElementTree.Element]]:
    """Each with its row and column, which it need not state. Hidden rows are noted in `looks`."""
    row = -1
    with archive.open(part) as file:
        for _, element in ElementTree.iterparse(file):
            if _name(element) != "row":
                continue
            row, column = int(element.get("r", row + 2)) - 1, -1
            if element.get("hidden") in _TRUE:
                looks.hidden.add(row)
            for cell in element:
                column += 1
                if place := _PLACE.fullmatch(cell.get("r", "")):
                    row = int(place[2]) - 1
                    column = sum((ord(letter) - 64) * 26**at for at, letter in enumerate(place[1][::-1])) - 1
                yield row, column, cell
            element.clear()


def _name(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2]
