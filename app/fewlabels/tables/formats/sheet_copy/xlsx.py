"""The looks of an xlsx sheet."""

import re
from xml.etree import ElementTree
from xml.parsers import expat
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
    reader = _SheetReader(_formats(archive))
    if reader.formats or _is_noteworthy(archive, part):
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
        parser.CharacterDataHandler = reader.text
        with archive.open(part) as file:
            parser.ParseFile(file)
    # A library that cannot calculate writes 0 for each result, and asks Excel to calculate on opening.
    asks = workbook.iterfind("{*}calcPr")
    if any(one.get("fullCalcOnLoad") in _TRUE or one.get("calcOnSave") in ("0", "false") for one in asks):
        for column, rows in reader.zeros.items():
            for row in rows if column not in reader.calculated else ():
                reader.looks.add_fault(row, column, None)
    return reader.looks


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


class _SheetReader:
    def __init__(self, formats: dict[str, str]) -> None:
        self.formats = formats
        self.looks = Looks()
        self.zeros: dict[int, list[int]] = {}  # by column, the rows of formulas that give 0
        self.calculated: set[int] = set()  # columns in which a formula gives something else
        self._row = self._column = -1
        self._cell: dict[str, str] = {}
        self._value = ""
        self._in_value = self._is_formula = False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        name = name.rpartition(":")[2]
        self._in_value = name == "v"
        if name == "c":
            self._cell, self._value, self._is_formula = attributes, "", False
            self._column += 1
            if place := _PLACE.fullmatch(attributes.get("r", "")):
                self._row, self._column = int(place[2]) - 1, -1
                for at, letter in enumerate(reversed(place[1])):
                    self._column += (ord(letter) - 64) * 26**at
        elif name == "f":
            self._is_formula = True
        elif name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if attributes.get("hidden") in _TRUE:
                self.looks.hidden.add(self._row)

    def text(self, text: str) -> None:
        if self._in_value:
            self._value += text

    def end(self, name: str) -> None:
        self._in_value = False
        if name.rpartition(":")[2] != "c":
            return
        kind, value = self._cell.get("t", "n"), self._value.strip()
        if value and (code := self.formats.get(self._cell.get("s", "0"))):
            self.looks.add_format(self._row, self._column, code)
        if kind == "e" and value:
            self.looks.add_fault(self._row, self._column, value)
        elif self._is_formula and kind == "n" and not value:
            self.looks.add_fault(self._row, self._column, None)
        elif self._is_formula and kind == "n" and value == "0":
            self.zeros.setdefault(self._column, []).append(self._row)
        elif self._is_formula:
            self.calculated.add(self._column)
