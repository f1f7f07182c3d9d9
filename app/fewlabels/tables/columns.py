"""Columns, and finding one by a name that was typed a little differently."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from fewlabels.tables.errors import TableError, listing, quote

ROW_ID = "__row_id__"
LONGEST_NAME = 500  # that a request can give
ColumnType = Literal["number", "category", "boolean", "date", "text"]
Substitute = Literal["keep", "limit", "half", "zero"]  # what stands in for a reading such as <0.05


@dataclass(frozen=True)
class Column:
    name: str
    type: ColumnType
    missing: int = 0
    likely_id: bool = False  # only where the rows are numbered
    percent: str | None = None  # the scale on which percentages were read
    censored: bool = False  # text that holds numbers and readings such as <0.05
    substitute: Substitute | None = None  # of a number column: what stands in for such readings
    source: str | None = None  # the censored column that it was made from
    edition: int = 0  # of its dataset: 0 at the upload, and one more each time that columns are added

    def why_no_covariate(self, columns: Sequence["Column"]) -> str | None:
        if len(self.name) > LONGEST_NAME:
            return f"{too_long(self.name)} Choose covariates without it, or upload it renamed."
        if not self.censored:
            return None
        made = [column.name for column in columns if column.source == self.name]
        remedy = (
            f"Use {quote(made[0])}, which has numbers in their place."
            if made
            else f"Say what to put in their place: upload the table with censored={self.name}:limit "
            "(or :half, :zero). It can be a response as it is."
        )
        return (
            f"{quote(self.name)} holds readings such as <0.05, which a model cannot use as numbers. {remedy}"
        )

    def joined_with(self, added: "Column") -> "Column":
        """The column after rows were appended to it."""
        percent, substitute = self.percent or added.percent, self.substitute or added.substitute
        return replace(self, missing=self.missing + added.missing, percent=percent, substitute=substitute)


def too_long(name: str) -> str:
    return f"The column name {quote(name)} has {len(name):,} characters, and may have {LONGEST_NAME}."


def tidy_name(name: str) -> str:
    name = re.sub(r"[\x00\ufeff\u200b\ufdd0\ufdd1\ud800-\udfff]", "", unicodedata.normalize("NFC", name))
    return re.sub(r"[^\S ]+", " ", name).strip()


def name_key(name: str) -> str:
    """What two spellings of a name share when they differ only in case, spaces or underscores."""
    return re.sub(r"[\s_]+", "", unicodedata.normalize("NFKC", tidy_name(name)).casefold())


def find_column(names: Sequence[str], wanted: str) -> int | None:
    """The position of `wanted`. An exact match wins, so `T` and `t` can both be columns."""
    found = [index for index, name in enumerate(names) if name and name == wanted]
    if not found:
        key = name_key(wanted)
        found = [index for index, name in enumerate(names) if name and name_key(name) == key]
    if len(found) > 1:
        places = " and ".join(str(index + 1) for index in found[:5])
        raise TableError(
            "invalid_table", f"Columns {places} are each called {quote(wanted)}. Rename all but one."
        )
    return found[0] if found else None


def require_column(names: Sequence[str], wanted: str, parameter: str) -> int:
    index = find_column(names, wanted)
    if index is None:
        raise TableError(
            "invalid_table",
            f"The file has no column {quote(wanted)} for {parameter}. Its columns are {listing(names, 30)}.",
            fields=[parameter],
        )
    return index
