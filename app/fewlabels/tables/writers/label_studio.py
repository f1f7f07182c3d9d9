"""Rows as Label Studio's tasks, and the labeling config that shows them."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import IO, Any
from urllib.parse import quote
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from pydantic_core import to_json

from fewlabels.tables.addresses import is_web_address
from fewlabels.tables.columns import name_key
from fewlabels.tables.writers.sheets import Rows
from fewlabels.tables.writers.worksheet import STAMP_NAME, Box, Stamp, response_header

# What its flat exports overwrite, and what means something else in a file of results.
RESERVED = (
    *("id", "row_id", "annotator", "annotation_id", "created_at", "updated_at", "lead_time", "agreement"),
    *("history", "value", STAMP_NAME, "status", "note", "reason", "mode", "corrects", "response"),
)
LOCAL_FILES = "/data/local-files/?d="


class TaskLayout:
    """`columns` are the cells of a row after its id. `display` may name the `id_column` too."""

    def __init__(
        self, columns: Sequence[str], id_column: str | None, display: Mapping[str, str], boxes: Sequence[Box]
    ) -> None:
        self._boxes = {"value" if len(boxes) == 1 else response_header(box.response): box for box in boxes}
        self._taken = set(map(name_key, (*RESERVED, *self._boxes, *(box.response for box in boxes))))
        self._cells = ["row_id", *map(self._new_key, columns)]
        keys = dict(zip((id_column, *columns), self._cells, strict=True))
        self._shown = {name: keys[name] for name in (*display, *columns) if name in keys}
        images = [keys[name] for name, kind in display.items() if kind == "image" and name in keys]
        self._addresses = {key: self._new_key(f"{key}_url") for key in images}

    def _new_key(self, name: str) -> str:
        """A config can name only such keys."""
        key = re.sub(r"\W", "_", name, flags=re.ASCII)
        while name_key(key) in self._taken or not key[:1].isalpha():
            key = f"data_{key}"
        self._taken.add(name_key(key))
        return key

    def write_tasks(self, rows: Rows, stamp: Stamp, file: IO[bytes], _folder: Path | None) -> None:
        file.write(b"[")
        for place, row in enumerate(rows):
            data = dict(zip(self._cells, map(_as_text, row), strict=True))
            data |= {key: _address(data[cell]) for cell, key in self._addresses.items()}
            file.write((b",\n" if place else b"\n") + to_json({"data": data | {STAMP_NAME: str(stamp)}}))
        file.write(b"\n]\n")
        file.seek(0)

    def config(self, instructions: str | None) -> bytes:
        view = Element("View")
        if instructions:
            SubElement(view, "Header", value=_literal(instructions), size="4")
        for name, key in (self._shown or {"row_id": "row_id"}).items():
            SubElement(view, "Header", value=_literal(name), size="5")
            tag = "Image" if key in self._addresses else "Text"
            SubElement(view, tag, name=key, value=f"${self._addresses.get(key, key)}")
        subject = next(iter(self._shown.values()), "row_id")
        for name, box in self._boxes.items():
            SubElement(view, "Header", value=_literal(box.response), size="4")
            if not box.measure.is_choice:
                step = "1" if box.measure.kind == "count" else "any"
                SubElement(view, "Number", name=name, toName=subject, step=step)
                continue
            choices = SubElement(
                view, "Choices", name=name, toName=subject, choice="single", showInline="true"
            )
            for label in box.measure.classes or (box.labels or ("no", "yes"))[::-1]:
                alias = {} if _literal(label) == label else {"alias": label}
                SubElement(choices, "Choice", alias, value=_literal(label))
        indent(view)
        return tostring(view, "utf-8") + b"\n"


def _as_text(cell: Any) -> str:
    """Its Text tag takes neither a null nor a fraction."""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return "" if cell is None else str(cell)


def _address(cell: str) -> str:
    return cell if is_web_address(cell) or not cell else LOCAL_FILES + quote(cell)


def _literal(text: str) -> str:
    """A dollar sign would be read as naming a cell, and XML cannot hold control characters."""
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", " ", text).replace("$", "\uff04")
