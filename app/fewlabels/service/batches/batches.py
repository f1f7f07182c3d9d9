"""Read and cancel batches. Items come without their covariates, which `item_covariates` puts in."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import AbstractContextManager
from typing import IO, Any

from sqlalchemy import Connection, Select, and_, func, select, update

from fewlabels.schemas.base import Page, Window
from fewlabels.schemas.batches import Batch, BatchSummary, Cancellation, Item, ItemStatus
from fewlabels.schemas.measurements import RowStatus
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.lookup import Record, fetch, fetch_page
from fewlabels.service.base.receipts import idempotent, keep_receipt
from fewlabels.service.base.stamps import now
from fewlabels.service.batches.item_covariates import whole_json
from fewlabels.service.studies.jobs import blocks_job
from fewlabels.service.studies.ledger import open_ledger
from fewlabels.service.studies.responses.statuses import Statuses
from fewlabels.service.studies.responses.views import has_several, names_of
from fewlabels.service.studies.rows.row_results import results_of
from fewlabels.service.studies.rows.touched_rows import set_states
from fewlabels.store.schema import batches, items, studies, study_rows
from fewlabels.store.statements import count

ITEMS_WITH_ROWS = items.join(batches).join(
    study_rows, and_(study_rows.c.study_id == batches.c.study_id, study_rows.c.position == items.c.position)
)
STATE = (
    study_rows.c.status,
    study_rows.c.statuses,
    study_rows.c.excluded,
    study_rows.c.batch_id,
    batches.c.id.label("asking_batch"),
    batches.c.cancelled_at,
)


def get_batch(context: Context, batch_id: str, window: Window | None = None) -> Batch:
    """With a `window`, only those of its items."""
    with room_for_batch(context, batch_id, window), context.database.read() as connection:
        return read_batch(connection, batch_id, window)


def get_batch_json(context: Context, batch_id: str) -> IO[bytes]:
    with room_for_batch(context, batch_id):
        return whole_json(context, get_batch(context, batch_id))


def room_for_batch(
    context: Context, batch_id: str, window: Window | None = None
) -> AbstractContextManager[None]:
    """Reading a large batch is heavy work."""
    with context.database.connect() as connection:
        study = fetch(connection, studies, fetch(connection, batches, batch_id).study_id)
        size = count(connection, select(items.c.position).where(items.c.batch_id == batch_id))
    return context.work.place_if_large(
        blocks_job(context, study, min(size, window.limit) if window else size)
    )


def list_batches(context: Context, study_id: str, window: Window) -> Page[BatchSummary]:
    query = select(batches).where(batches.c.study_id == study_id).order_by(batches.c.number)
    with context.database.read() as connection:
        fetch(connection, studies, study_id)
        records, total = fetch_page(connection, query, window)
        summaries = [
            BatchSummary.model_validate(summary_fields(b._mapping, _counts(connection, b.id)))
            for b in records
        ]
    return Page[BatchSummary](items=summaries, total=total)


@idempotent(Batch)
def cancel_batch(context: Context, caller: Caller, batch_id: str, request: Cancellation) -> Batch:
    """Its pending rows return to the pool and to the budget. A result that comes anyway is still taken."""
    with context.database.connect() as connection:
        study_id = fetch(connection, batches, batch_id).study_id
    with room_for_batch(context, batch_id), open_ledger(context, caller, study_id) as ledger:
        still_open = update(batches).where(batches.c.id == batch_id, batches.c.cancelled_at.is_(None))
        if ledger.connection.execute(still_open.values(cancelled_at=now())).rowcount:
            ledger.add("cancelled", batch_id=batch_id, reason=request.reason)
            _release_rows(ledger.connection, ledger.study, batch_id)
        return keep_receipt(ledger.connection, caller, read_batch(ledger.connection, batch_id))


def select_items() -> Select[*tuple[Any, ...]]:
    """In the order of the queue."""
    columns = (
        study_rows.c.position,
        study_rows.c.row_id,
        items.c.probability,
        items.c.draws,
    )
    return select(*columns, *STATE).select_from(ITEMS_WITH_ROWS).order_by(batches.c.number, items.c.number)


def as_items(study: Record, records: Iterable[Record]) -> list[Item]:
    return [
        Item(
            row_id=record.row_id,
            covariates={},
            probability=record.probability,
            draws=record.draws,
            status=_item_status(record),
            responses=_by_response(study, record) if has_several(study) else None,
        )
        for record in records
    ]


def second_items(rows: Iterable[Record]) -> list[Item]:
    """Rows that wait for a second reading. They need not come from any batch."""
    return [
        Item(row_id=row.row_id, covariates={}, probability=None, draws=1, status="measured", second=True)
        for row in rows
    ]


def _by_response(study: Record, state: Record) -> dict[str, RowStatus]:
    statuses = Statuses.of(study, state)
    return {name: statuses[number] for number, name in enumerate(names_of(study))}


def next_number(connection: Connection, study_id: str) -> int:
    return 1 + count(connection, select(batches.c.id).where(batches.c.study_id == study_id))


def summary_fields(batch: Any, counts: Counter[str]) -> dict[str, Any]:
    return {**batch["request"], **batch, "size": counts.total(), "counts": counts}


def read_batch(connection: Connection, batch_id: str, window: Window | None = None) -> Batch:
    batch = fetch(connection, batches, batch_id)
    study = fetch(connection, studies, batch.study_id)
    query = select_items().where(batches.c.id == batch_id)
    if window:
        query = query.limit(window.limit).offset(window.offset)
    its_items = as_items(study, connection.execute(query))
    counts = _counts(connection, batch_id) if window else Counter[str](item.status for item in its_items)
    return Batch.model_validate(summary_fields(batch._mapping, counts) | {"items": its_items})


def _counts(connection: Connection, batch_id: str) -> Counter[str]:
    query = (
        select(*STATE, func.count().label("rows"))
        .select_from(ITEMS_WITH_ROWS)
        .where(batches.c.id == batch_id)
    )
    counts: Counter[str] = Counter()
    for group in connection.execute(query.group_by(*STATE)):
        counts[_item_status(group)] += group.rows
    return counts


def _item_status(state: Record) -> ItemStatus:
    if state.excluded:
        return "excluded"
    if state.batch_id != state.asking_batch and "m" in (state.statuses or "").lower():
        return "measured"  # It may wait in a later batch, for another response.
    if state.status == "available" or (state.status == "pending" and state.cancelled_at):
        return "cancelled"
    return state.status


def _release_rows(connection: Connection, study: Record, batch_id: str) -> None:
    study_id = study.id
    its_rows = (study_rows.c.study_id == study_id, study_rows.c.batch_id == batch_id)
    positions = connection.scalars(select(study_rows.c.position).where(*its_rows)).all()
    # A row can be in another open batch: osumc draws pending rows too, and failed rows are drawn again.
    elsewhere = select(items.c.position, batches.c.id).select_from(ITEMS_WITH_ROWS)
    still_open = elsewhere.where(*its_rows, batches.c.cancelled_at.is_(None)).order_by(batches.c.number)
    requests = connection.execute(
        select(batches.c.id, batches.c.request).where(batches.c.study_id == study_id)
    )
    asks_for = {batch.id: batch.request.get("asks_for", [0]) for batch in requests}
    heirs, asked = {}, defaultdict(set)
    for other in connection.execute(still_open):
        heirs[other.position] = other.id
        asked[other.position].update(asks_for[other.id])
    results = [results_of(connection, study_id, positions, number) for number in range(len(names_of(study)))]
    states = {}
    for at in positions:
        statuses = Statuses.of(study, None).settled(
            {number: its[at] for number, its in enumerate(results)}, asked[at]
        )
        states[at] = {"batch_id": heirs.get(at), **statuses.columns}
    unqueued = {at: state | {"claim_id": None} for at, state in states.items() if at not in heirs}
    set_states(connection, study_id, unqueued)
    set_states(connection, study_id, {at: state for at, state in states.items() if at in heirs})
