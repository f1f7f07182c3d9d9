"""Signs that a file is not the one that its sender means. The plain ones refuse it; others are doubts."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal, InvalidOperation
from itertools import islice
from typing import Any

from sqlalchemy import Connection, select

from fewlabels.schemas.problems import Fault
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.measurements.lines.submissions import Submission
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.rows.locating import Located, listing
from fewlabels.service.rows.touched_rows import PoolRow, states_of
from fewlabels.service.sight.sight import sight_of
from fewlabels.store.schema import batches, studies
from fewlabels.store.statements import Among
from fewlabels.tables import parse_boolean, spreadsheet_form
from fewlabels.tables.errors import MAX_FAULTS, lines_named, shorten
from fewlabels.tables.provenance import Provenance

STUDIES_OF_BATCHES = Among(select(batches.c.study_id).distinct(), batches.c.id)
# Columns of the dataset that are named in one notice.
COLUMNS_SHOWN = 3
# Lines that are tried against other rows than their own.
LINES_TRIED = 10


def check_stamps(
    context: Context, caller: Caller, study: StoredStudy, file: Provenance, force: bool
) -> list[str]:
    """Refuses another dataset's worksheet, whose ids may well be ids here too, but of other things."""
    strangers = {stamp.study_id: stamp.dataset_id for stamp in file.stamps if stamp.study_id != study.id}
    if not strangers and not file.exported_batches:
        return []
    doubts = []
    with context.database.connect() as connection:
        for study_id, dataset_id in sorted(strangers.items()):
            whose = f"This worksheet is from {_name(connection, caller, study_id)}"
            if dataset_id == study.dataset_id:
                doubts.append(f"{whose}. The rows are the same, but check that it measures the same thing.")
            elif force:
                doubts.append(f"{whose}, on another dataset. Its ids were read as this dataset's.")
            else:
                raise Refusal(
                    "wrong_worksheet",
                    f"Nothing was stored. {whose}, on another dataset, so its ids may stand for other rows. "
                    "Send it to its own study; or, if the rows really are the same, "
                    "take it all the same (force=true).",
                    fields=["force"],
                )
        exporters = {
            found.study_id for found in STUDIES_OF_BATCHES.fetch(connection, [*file.exported_batches])
        }
        doubts += [
            f"This file was exported from {_name(connection, caller, study_id)}."
            for study_id in sorted(exporters - {study.id})
        ]
    return doubts


def check_covariates(
    context: Context,
    caller: Caller,
    study: StoredStudy,
    submission: Submission,
    located: Located,
    force: bool,
) -> list[str]:
    """Refuses lines that describe other rows than their ids name. An edited cell is only a doubt."""
    sight = sight_of(context, caller, study)
    kinds = {column.name: column.type for column in sight.columns if column.name in sight.readable}
    rows = {
        line.number: row
        for line in submission.lines
        if (row := located.rows.get(line.row_id))
        if sight.reads_untouched_rows or line.row_id not in located.untouched
    }
    written = {
        line: shown
        for line, cells in submission.provenance.covariates.items()
        if line in rows and (shown := {name: cell for name, cell in cells.items() if name in kinds})
    }

    def misfits(line: int, row: PoolRow) -> Iterator[str]:
        cells = written[line].items()
        return (name for name, cell in cells if _differs(cell, row.covariates[name], kinds[name]))

    wrong = {line: names for line in written if (names := list(misfits(line, rows[line])))}
    if not wrong:
        return []
    faults = [_misfit(line, name, written[line][name], rows[line]) for line, (name, *_) in wrong.items()]
    row_ids = list(dict.fromkeys(rows[line].row_id for line in wrong))
    columns = Counter(name for names in wrong.values() for name in names).most_common(COLUMNS_SHOWN)
    finding = (
        f"The file's covariates disagree with the dataset's in {len(row_ids):,} of "
        f"{len({rows[line].row_id for line in written}):,} rows compared "
        f"({', '.join(name for name, _ in columns)}): {faults[0].message}. "
        "It may be another study's, or a column may have been sorted on its own."
    )
    estranged = sum(2 * len(names) > len(written[line]) > 1 for line, names in wrong.items())
    displaced = (
        any(next(misfits(line, rows[other]), None) is None for other in wrong)
        for line in islice(wrong, LINES_TRIED)
    )
    if not force and (estranged > max(1, len(written) / 2) or sum(displaced) > 1):
        raise Refusal(
            "wrong_worksheet",
            f"Nothing was stored. {finding} Put each id back on its line; or, if the ids are right, "
            "take it all the same (force=true).",
            faults[:MAX_FAULTS],
            fields=["force"],
        )
    return [listing(f"{finding} The rows", row_ids)]


def _misfit(line: int, name: str, written: str, row: PoolRow) -> Fault:
    stored = row.covariates[name]
    shown = f"{stored:.15g}" if isinstance(stored, float) else shorten(str(stored))
    message = f"line {line} has {shorten(written)} for {name}, not {shown}"
    return Fault(line=line, column=name, value=shorten(written), message=message)


def strange_conflicts(sign: str, conflicts: Sequence[Fault]) -> Refusal:
    """Where a file is another study's, its values are no corrections of this one's."""
    return Refusal(
        "wrong_worksheet",
        f"Nothing was stored. {sign} This study has other results for its rows "
        f"({lines_named(sorted({fault.line or 0 for fault in conflicts}))}). Send it to its own study; "
        "or, if it really is for this one, take it all the same (force=true).",
        fields=["force"],
    )


def check_waiting(connection: Connection, study_id: str, positions: Sequence[int]) -> list[str]:
    """`positions` are the rows that get their first result. Before any draw, none could be waiting."""
    states = states_of(connection, study_id, positions).values()
    waiting = sum(state.status in ("pending", "failed") for state in states)
    any_batch = select(batches.c.id).where(batches.c.study_id == study_id).limit(1)
    if 2 * waiting >= len(positions) or connection.scalar(any_batch) is None:
        return []
    share = f"Only {waiting:,}" if waiting else "None"
    rows = f"{share} of the {len(positions):,} rows that get a result were"
    return [
        f"{rows if len(positions) > 1 else 'The row that gets a result was not'} waiting for one. "
        "Check that the file is this study's."
    ]


def _name(connection: Connection, caller: Caller, study_id: str) -> str:
    """A token for one study learns nothing of the others."""
    name = connection.scalar(select(studies.c.name).where(studies.c.id == study_id))
    known = f"{name!r} ({study_id})" if name and not caller.study_id else study_id
    return f"another study, {known}"


def _differs(written: str, stored: Any, kind: str) -> bool:
    """Only beyond what saving does to a cell: rounding, another locale, another code page."""
    if stored is None or kind == "date":
        return False
    if kind == "boolean":
        return parse_boolean(written) not in (None, stored)
    if kind == "number":
        numbers = _readings(written)
        return bool(numbers) and all(abs(stored - number) > slack for number, slack in numbers.items())
    if spreadsheet_form(written) == spreadsheet_form(stored):
        return False
    if parse_boolean(written) is not None and parse_boolean(written) == parse_boolean(stored):
        return False
    return stored.isascii() or _ascii_part(written) != _ascii_part(stored)


def _readings(written: str) -> Mapping[float, float]:
    """With either decimal mark; each with the most that rounding to its digits can have changed it."""
    readings = {}
    bare = re.sub(r"[\s']", "", written).replace("−", "-")
    for text in (bare.replace(",", ""), bare.replace(".", "").replace(",", ".") if "," in bare else bare):
        try:
            number = Decimal(text)
        except InvalidOperation:
            continue
        if isinstance(exponent := number.as_tuple().exponent, int):
            readings[float(number)] = float(f"0.5e{exponent}") + 1e-12 * abs(float(number))
    return readings


def _ascii_part(text: str) -> str:
    return re.sub(r"[^0-9A-Za-z]", "", text).lower()
