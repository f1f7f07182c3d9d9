"""Flag values that were stored without waiting for a slow fit."""

from functools import partial

from sqlalchemy import bindparam, select, update

from fewlabels.pool.pool import Pool
from fewlabels.regression.result import Estimate
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.measurements.flags.recent_fits import refit_in_queue, surprises
from fewlabels.service.records.datasets import layout_of
from fewlabels.service.records.ledger import open_ledger
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.rows.decoded_rows import COPIES
from fewlabels.service.rows.outside_rows import faults_by_row
from fewlabels.service.rows.row_results import results_of
from fewlabels.store.schema import events

SERVER = Caller(id="server", name="Fewlabels", role="admin")
NOTE = "Measurement {number} was flagged after it was stored."
ROWS_AT_ONCE = 2000
SET_FLAG = update(events).where(
    events.c.study_id == bindparam("study"), events.c.number == bindparam("event"), events.c.flag.is_(None)
)


def flag_later(context: Context, before: StoredStudy, pool: Pool) -> None:
    """Every value stored since the study was as `before`, by a fit that knows none of them."""
    key = ("flags", before.id, before.response.number, before.response.pool_revision)
    context.chores.add(key, partial(_flag_since, context, before, pool))


def _flag_since(context: Context, before: StoredStudy, pool: Pool) -> None:
    if (fit := refit_in_queue(context, before, pool).estimate) is None:
        return
    since = (events.c.study_id == before.id, events.c.number > before.last_event)
    with context.database.connect() as connection:
        query = select(events.c.position).where(*since, events.c.position.is_not(None)).distinct()
        positions = list(connection.scalars(query))
    for first in range(0, len(positions), ROWS_AT_ONCE):
        if not (flags := _flags(context, before, pool, fit, positions[first : first + ROWS_AT_ONCE])):
            continue
        with open_ledger(context, SERVER, before.id) as ledger:
            ledger.turn_to(before.response.number)
            for (position, number), flag in flags.items():
                if ledger.connection.execute(
                    SET_FLAG, {"study": before.id, "event": number, "flag": flag}
                ).rowcount:
                    # The event tells pages and dashboards that there is something new to read.
                    ledger.add("noted", position=position, reason=NOTE.format(number=number))


def _flags(
    context: Context, before: StoredStudy, pool: Pool, fit: Estimate, positions: list[int]
) -> dict[tuple[int, int], str]:
    """By position and event, for the readings that still stand."""
    with context.database.read() as connection:
        results = results_of(connection, before.id, positions, before.response.number)
        copies = COPIES.fetch(connection, positions, study=before.id)
    outside = faults_by_row(pool, layout_of(context, before).table([copy.covariates for copy in copies]))
    new = [
        (copy, number, reading)
        for at, copy in enumerate(copies)
        for number, reading in results[copy.position].readings.items()
        if number > before.last_event and at not in outside and not pool.value_fault(reading)
    ]
    found = surprises(pool, fit, [copy.covariates for copy, _, _ in new], [reading for _, _, reading in new])
    return {(new[at][0].position, new[at][1]): one.message for at, one in found.items()}
