"""From the ids that people send to rows of the pool. A near miss is suggested, never assumed."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from sqlalchemy import select

from fewlabels.chunks.source import Source
from fewlabels.pool.pool import Pool
from fewlabels.schemas.problems import Fault
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import refuse_whole
from fewlabels.service.records.datasets import layout_of, source_of
from fewlabels.service.records.studies import StoredStudy, pool_of
from fewlabels.service.rows.touched_rows import OF_STUDY, POOL_ROWS, PoolRow, pool_rows
from fewlabels.store.schema import study_rows
from fewlabels.store.statements import Among
from fewlabels.tables import spreadsheet_form

COPIES = Among(POOL_ROWS, study_rows.c.row_id)
BLOCK_CELLS = 500_000
SEARCHED_IDS = 200
IDS_SHOWN = 10
SCIENTIFIC = r"[0-9.]+e[+-]?[0-9]+"


@dataclass
class Located:
    rows: dict[str, PoolRow] = field(default_factory=dict)
    # Those of `rows` that the study has no copy of yet.
    untouched: set[str] = field(default_factory=set)
    # For each id that names no row of the pool, the reason.
    refused: dict[str, str] = field(default_factory=dict)


def locate_rows(context: Context, study: StoredStudy, pool: Pool, row_ids: Iterable[str]) -> Located:
    wanted = list(dict.fromkeys(row_ids))
    located = Located()
    step = max(1, BLOCK_CELLS // (len(layout_of(context, study).columns) + len(pool.terms)))
    keep = PoolRow.packed if len(wanted) > step else lambda row: row
    with context.database.connect() as connection:
        for first in range(0, len(wanted), step):
            for copy in COPIES.each(connection, wanted[first : first + step], study=study.id):
                located.rows[copy.row_id] = keep(PoolRow(*copy))
    if not (others := [row_id for row_id in wanted if row_id not in located.rows]):
        return located
    source = source_of(context, study.dataset_id, pool.dataset_rows)
    positions = source.locate(others)
    rising = sorted(positions.values())
    for first in range(0, len(rising), step):
        for row, eligible in _read(context, study, pool, source, rising[first : first + step]):
            if eligible:
                located.rows[row.row_id] = keep(row)
                located.untouched.add(row.row_id)
            else:
                reason = pool.frame.faults_in(source.take([row.position]))[1][0][0]
                located.refused[row.row_id] = f"The row {row.row_id!r} is not in the pool, because {reason}."
    if unknown := [row_id for row_id in others if row_id not in positions]:
        alike = _look_alikes(context, study, source, unknown)
        for row_id in unknown:
            match = alike.get(spreadsheet_form(row_id))
            hint = (
                f"Did you mean {match!r}? A spreadsheet may have changed it."
                if match
                else "Check its spelling."
            )
            located.refused[row_id] = f"The dataset has no row {row_id!r}. {hint}"
    return located


def require_rows(context: Context, study: StoredStudy, pool: Pool, row_ids: Sequence[str]) -> list[PoolRow]:
    """In the order given; refused whole unless each is in the pool."""
    located = locate_rows(context, study, pool, row_ids)
    faults = [
        Fault(line=line, column="row_id", value=row_id, message=located.refused[row_id])
        for line, row_id in enumerate(row_ids, start=1)
        if row_id in located.refused
    ]
    if faults:
        raise refuse_whole("invalid_request", faults)
    return [located.rows[row_id] for row_id in row_ids]


def listing(statement: str, row_ids: Sequence[str]) -> str:
    return f"{statement}: {', '.join(row_ids[:IDS_SHOWN])}{', ...' if len(row_ids) > IDS_SHOWN else ''}."


def _read(
    context: Context, study: StoredStudy, pool: Pool, source: Source, positions: list[int]
) -> Iterable[tuple[PoolRow, bool]]:
    """Each row, and whether it is a row of the study: one that any response can use."""
    table = source.take(positions)
    usable = pool.frame.faults_in(table)[0]
    for view in study.for_each_response():
        if view.response.number != study.response.number and not usable.all():
            usable = usable | pool_of(context, view).frame.faults_in(table)[0]
    return zip(pool_rows(positions, table), usable, strict=True)


def _look_alikes(
    context: Context, study: StoredStudy, source: Source, unknown: Sequence[str]
) -> dict[str, str]:
    candidates: list[str] = []
    if source.numbered:
        candidates += source.locate(re.sub(r"^0+|[.,]0*$", "", row_id.strip()) for row_id in unknown)
    elif not layout_of(context, study).registered:
        cores = [
            _literal(row_id.strip().lstrip("0")) for row_id in unknown[:SEARCHED_IDS] if len(row_id) <= 100
        ]
        for pattern in (SCIENTIFIC, "|".join(cores)):
            candidates += source.search_ids(rf"(?i)^\s*0*({pattern})\s*$", 10 * SEARCHED_IDS)
    with context.database.connect() as connection:
        candidates += connection.scalars(select(study_rows.c.row_id).where(OF_STUDY), {"study": study.id})
    return _by_form(candidates)


def _by_form(row_ids: Iterable[str]) -> dict[str, str]:
    return {spreadsheet_form(row_id): row_id for row_id in row_ids}


def _literal(text: str) -> str:
    return "".join(rf"\x{{{ord(character):x}}}" for character in text)
