"""Which rows a file means, where it names them by another column, by two, or by ids that it changed."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np
import polars as pl
from numpy.typing import NDArray
from sqlalchemy import select

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.chunks.source import Source
from fewlabels.schemas.problems import Fault
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal, refuse_whole
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.rows.locating import Located, listing
from fewlabels.store.schema import study_rows
from fewlabels.tables import (
    ROW_ID,
    Column,
    Entry,
    MeasurementFile,
    TableError,
    parse_number,
    spreadsheet_form,
)
from fewlabels.tables.errors import MAX_FAULTS, lines_named, quote, shorten

# From here on, a number column cannot tell a whole number from its neighbours.
EXACT_BELOW = 2**53

Key = str | float
_LINE_END = re.compile(r"\r\n?|\n")
_MOST_SEARCHED = 1_000_000


def ids_by_key(source: Source, column: Column, entries: Sequence[Entry]) -> dict[str, str]:
    """The row's id for each key as it is written. Refuses a column that repeats, and a result with no row."""
    if column.type == "boolean":
        raise _not_unique(column)
    keys = {entry.row_id: _key(entry.row_id, column) for entry in entries}
    wanted = [key for key in keys.values() if key is not None]
    hashes = []
    found: dict[Key, str] = {}
    for its_hashes, matches in source.scan(partial(_search, column.name, wanted)):
        hashes.append(its_hashes)
        found |= matches
    if len(np.unique(every := np.concatenate(hashes))) < len(every):
        raise _not_unique(column)
    row_ids = {written: found[key] for written, key in keys.items() if key is not None and key in found}
    faults = [
        Fault(
            line=entry.line,
            column=column.name,
            value=entry.row_id,
            message=f"No row has {entry.row_id!r} as its {column.name}. Check its spelling.",
        )
        for entry in entries
        if entry.row_id not in row_ids and (entry.value is not None or entry.status or entry.note)
    ]
    if faults:
        raise refuse_whole("invalid_measurements", faults)
    return row_ids


def _key(written: str, column: Column) -> Key | None:
    if column.type != "number":
        return written
    try:
        number = parse_number(written)
    except TableError:
        return None
    return number if number is not None and abs(number) < EXACT_BELOW else None


def _search(name: str, wanted: Sequence[Key], chunk: OpenChunk) -> tuple[NDArray[np.uint64], dict[Key, str]]:
    rows = pl.DataFrame(chunk.select([name, ROW_ID])).drop_nulls()
    keys = rows[name] if rows[name].dtype.is_numeric() else rows[name].cast(pl.String)
    matches = keys.is_in(pl.Series(wanted, dtype=keys.dtype).implode())
    return keys.hash().to_numpy(), dict(zip(keys.filter(matches), rows[ROW_ID].filter(matches), strict=True))


def _not_unique(column: Column) -> Refusal:
    return Refusal(
        "invalid_table",
        f"Nothing was stored. {column.name!r} is not the dataset's id, and several of its rows have the same "
        f"{column.name}, so it cannot say which row a result is for. Set id_column to a worksheet's ids.",
        fields=["id_column"],
    )


def goes_by_row_id(dataset: Source, sheet: MeasurementFile) -> bool:
    """Where `id` and `row_id` disagree, one is some tool's own count. Refuses the file if either could be."""
    pairs = {
        entry.line: (entry.row_id, other)
        for entry in sheet.entries
        if (other := sheet.row_ids.get(entry.line, entry.row_id)) != entry.row_id
    }
    if not pairs or sheet.is_from_labeling_tool:
        return bool(pairs)
    known = dataset.locate(row_id for pair in pairs.values() for row_id in pair)
    if not any(other in known for _, other in pairs.values()):
        return False
    if not any(own in known for own, _ in pairs.values()):
        return True
    faults = [
        Fault(
            line=line,
            column=sheet.id_column,
            value=shorten(own),
            message=f"Its {quote(sheet.id_column)} is {quote(own)}, and its 'row_id' is {quote(other)}.",
        )
        for line, (own, other) in pairs.items()
    ]
    raise Refusal(
        "ambiguous_file",
        f"Nothing was stored. The columns {quote(sheet.id_column)} and 'row_id' name different rows on "
        f"{lines_named(list(pairs))}. Set id_column to the one that holds this dataset's ids.",
        faults[:MAX_FAULTS],
        fields=["id_column"],
    )


def ids_with_line_breaks(source: Source, written: Iterable[str]) -> dict[str, str]:
    """The dataset's spelling of those with a line break: CSV and Excel make a line feed of a return."""
    wanted = {row_id for row_id in written if "\n" in row_id and "\r" not in row_id}
    found: dict[str, str] = {}
    for row_id in source.search_ids(r"[\r\n]", _MOST_SEARCHED) if wanted else ():
        if (form := _LINE_END.sub("\n", row_id)) in wanted and found.setdefault(form, row_id) != row_id:
            raise Refusal(
                "invalid_table",
                f"The ids {found[form]!r} and {row_id!r} differ only in their line ends, which a file does "
                'not keep. Send their results as JSON, in {"measurements": [...]}.',
            )
    return found


def check_file_ids(
    context: Context, study: StoredStudy, located: Located, in_file: Sequence[str]
) -> list[str]:
    """A worksheet's 0123 can come back from a spreadsheet as 123, which may be the id of another row.

    Refuses, in `located`, the ids that look changed. Gives notices of those that are merely doubtful.
    """
    on_worksheets = (study_rows.c.study_id == study.id, study_rows.c.status.in_(["pending", "failed"]))
    with context.database.connect() as connection:
        awaited = set(connection.scalars(select(study_rows.c.row_id).where(*on_worksheets)))
    times = Counter(in_file)
    absent = {spreadsheet_form(row_id): row_id for row_id in awaited - times.keys()}
    notices = []
    for row_id in located.rows:
        match = absent.get(spreadsheet_form(row_id))
        # A spreadsheet takes zeros away, and never adds one.
        if not match or row_id.startswith("0") and len(row_id) > len(match):
            continue
        doubt = (
            f"The file has {row_id!r} but not {match!r}, which is awaited: a spreadsheet may have changed it."
        )
        if row_id in awaited and times[row_id] == 1:
            notices.append(f"{doubt} The result went to {row_id!r}; retract it if that is wrong.")
        else:
            located.refused[row_id] = (
                f"{doubt} Correct it; or, if the id is right, add {match!r} with no value."
            )
    if awaited and located.untouched:
        notices.append(
            listing(
                "These rows are in no batch; check that the file is this study's", sorted(located.untouched)
            )
        )
    return notices
