"""Row ids: never blank, never repeated, and what spreadsheets do to them."""

import re
import unicodedata
from array import array
from collections.abc import Iterable
from decimal import ROUND_DOWN, Context

import numpy as np
import polars as pl

from fewlabels.tables.blocks import LINE
from fewlabels.tables.errors import MAX_FAULTS, Fault, TableError, quote, shorten

_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)(e[+-]?[0-9]{1,3})?")
# How a spreadsheet saves a whole number of twelve digits or more.
_ROUNDED = r"^[1-9]([.,][0-9]+)?[Ee]\+(1[1-9]|[2-9][0-9])$"
_SPREADSHEET_DIGITS = Context(prec=15, rounding=ROUND_DOWN)


def spreadsheet_form(row_id: str) -> str:
    """A key that an id shares with what a spreadsheet makes of it: 0123 and 123, 1E5 and 100000."""
    text = "".join(unicodedata.normalize("NFKC", row_id).casefold().split()).lstrip("'").replace("−", "-")
    if not _NUMBER.fullmatch(text):
        return text
    number = _SPREADSHEET_DIGITS.create_decimal(text.replace(",", "."))
    return format(number.normalize(_SPREADSHEET_DIGITS), "f") if number else "0"


def blank_ids(lines: Iterable[int], column: str) -> TableError:
    faults = [Fault(line, column, None, "the id is blank") for line in lines]
    return TableError(
        "invalid_table",
        f"Line {faults[0].line} has no id in column {quote(column)}. Give every row one, or delete the row.",
        faults[:MAX_FAULTS],
    )


class IdCheck:
    """Finds repeats with 8 bytes a row: only ids whose hashes collide are compared as text."""

    def __init__(self, column: str, key: str) -> None:
        """`key` is the column's name in a block."""
        self._column, self.key = column, key
        self._hashes = array("Q")
        # Says so if the ids look rounded.
        self.rounding: str | None = None

    def add(self, block: pl.DataFrame) -> None:
        if (ids := block[self.key]).has_nulls():
            raise blank_ids(block[LINE].filter(ids.is_null()).head(MAX_FAULTS), self._column)
        if not self.rounding and len(rounded := ids.filter(ids.str.contains(_ROUNDED))):
            self.rounding = (
                f"A spreadsheet seems to have rounded the ids in {quote(self._column)}, as in "
                f"{quote(rounded[0])}, so they no longer match their source. Export the table again with "
                "that column as text."
            )
        self._hashes.frombytes(ids.hash().to_numpy().tobytes())

    def finish(self, again: Iterable[pl.DataFrame]) -> None:
        """`again` gives the blocks once more; it is read only if hashes collide."""
        hashes = np.frombuffer(self._hashes, np.uint64)
        hashes.sort()
        suspects = np.unique(hashes[1:][hashes[1:] == hashes[:-1]][: 2**20])[:MAX_FAULTS]
        if not len(suspects):
            return
        places: dict[str, list[int]] = {}
        for block in again:
            found = block.select(id=self.key, line=LINE).filter(
                np.isin(block[self.key].hash().to_numpy(), suspects)
            )
            for row_id, line in found.filter(pl.int_range(pl.len()).over("id") < 10).iter_rows():
                places.setdefault(row_id, []).append(line)
        if repeats := {row_id: lines[:10] for row_id, lines in places.items() if len(lines) > 1}:
            raise self._refusal(repeats)

    def _refusal(self, repeats: dict[str, list[int]]) -> TableError:
        def message(row_id: str) -> str:
            *earlier, last = repeats[row_id]
            return f"id {quote(row_id)} is on lines {', '.join(map(str, earlier))} and {last}"

        faults = [
            Fault(line, self._column, shorten(row_id), message(row_id))
            for row_id, lines in repeats.items()
            for line in lines
        ]
        remedy = self.rounding or "Give each row an id of its own, or set id_column to another column."
        return TableError(
            "invalid_table", f"The {faults[0].message}. {remedy}", faults[:MAX_FAULTS], fields=["id_column"]
        )
