"""What happened in a study up to one revision, as one of its responses saw it: the facts for a report."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import datetime
from functools import cache
from itertools import dropwhile
from typing import Any, NamedTuple

from sqlalchemy import select

from fewlabels.measures.readings import Censored
from fewlabels.pool.model import Model
from fewlabels.pool.pool import Pool
from fewlabels.sampling.chances.coverage import BY_HAND, find_coverage
from fewlabels.schemas.batches import REQUEUE
from fewlabels.service.base.context import Context
from fewlabels.service.base.lookup import Record
from fewlabels.service.records.batches import BATCHES, StoredBatch, positions_by_batch
from fewlabels.service.records.ledger import Facts
from fewlabels.service.records.studies import StoredStudy, pool_of
from fewlabels.service.rows.row_results import results_at
from fewlabels.service.snapshots.snapshots import Snapshot, snapshot_at
from fewlabels.store.schema import batches, events

MODEL_FIELDS = {field.name for field in fields(Model)}
TOLD = select(events).order_by(events.c.number)


class BatchChronicle(NamedTuple):
    number: int
    request: Mapping[str, Any]
    drawn_at: datetime
    # Its rows by `Chronicle.fates`, and also `waiting`, `abandoned`, `not asked` or `counted elsewhere`.
    fates: Counter[str]


class ModelChange(NamedTuple):
    rows_measured: int
    before: Model
    after: Model


class DefaultChange(NamedTuple):
    rows_measured: int
    setting: str
    value: str


@dataclass(frozen=True)
class Chronicle:
    pool: Pool
    revision: int
    batches: list[BatchChronicle]
    # Rows with a result or an exclusion: `in the fit`, `failed`, `unmeasurable`, `excluded` or `unusable`.
    fates: Counter[str]
    # Of the rows in the fit, those that no batch supplied, with several readings, and with only a limit.
    by_hand: int
    replicated: int
    censored: int
    excluded_with_value: int
    exclusion_reasons: Counter[str]
    # Results that were replaced or withdrawn; and of the latter, those that went with a whole submission.
    corrected: int
    retracted: int
    undone: int
    # Only those made once something had been measured.
    model_changes: list[ModelChange]
    default_changes: list[DefaultChange]
    appends: int
    measured_between: tuple[datetime, datetime] | None


def chronicle_of(context: Context, study: StoredStudy, revision: int) -> Chronicle:
    snapshot = snapshot_at(context, study, revision)
    history, results = snapshot.history, snapshot.results
    with context.database.read() as connection:
        so_far = (events.c.study_id == study.id) & (events.c.revision <= revision)
        told = connection.execute(TOLD.where(so_far)).all()
        drawn_so_far = (batches.c.study_id == study.id) & (batches.c.revision <= revision)
        drawn = [StoredBatch(*batch) for batch in connection.execute(BATCHES.where(drawn_so_far))]
        members = positions_by_batch(connection, study.id)
    fitted = history.measured_positions.tolist()
    owners = (
        find_coverage(snapshot.pool, history, history.measured_positions).owners.tolist() if fitted else []
    )
    handed_out = [dict(zip(one.positions.tolist(), one.item_batches, strict=True)) for one in history.batches]
    supplier = {
        at: None if owner == BY_HAND else handed_out[owner][at]
        for at, owner in zip(fitted, owners, strict=True)
    }
    fates = {at: fate for at in results if (fate := _fate(snapshot, at, supplier))}
    reasons = {event.position: event.reason for event in told if event.action == "excluded"}
    excluded = [at for at, fate in fates.items() if fate == "excluded"]
    own = [event for event in told if event.response == study.response.number]
    settlements = {event.submission_id for event in own if event.action == "settled"}
    actions = Counter(event.action for event in own if event.submission_id not in settlements)
    times = [event.recorded_at for event in own if event.action in ("measured", "replicated", "seconded")]
    return Chronicle(
        snapshot.pool,
        revision,
        [
            _batch_chronicle(study, batch, members[batch.id].tolist(), fates, supplier)
            for batch in drawn
            if batch.request["kind"] != REQUEUE or _asks(study, batch)
        ],
        Counter(fates.values()),
        sum(batch_id is None for batch_id in supplier.values()),
        sum(len(results[at].readings) > 1 for at in fitted),
        sum(any(isinstance(one, Censored) for one in results[at].readings.values()) for at in fitted),
        sum(bool(results[at].readings) for at in excluded),
        Counter(reasons[at] or "no reason given" for at in excluded),
        actions["corrected"],
        actions["retracted"],
        sum(event.action == "retracted" and bool(event.undoes) for event in own),
        *_changes(context, study, own),
        sum(event.action == "appended" for event in told),
        (times[0], times[-1]) if times else None,
    )


def _fate(snapshot: Snapshot, position: int, supplier: Mapping[int, str | None]) -> str | None:
    result = snapshot.results[position]
    if position in supplier:
        return "in the fit"
    if result.excluded:
        return "excluded"
    status: str = result.status(in_batch=False)
    return {"measured": "unusable", "available": None}.get(status, status)


def _asks(study: StoredStudy, batch: StoredBatch) -> bool:
    return study.response.number in batch.request.get("asks_for", [0])


def _batch_chronicle(
    study: StoredStudy,
    batch: StoredBatch,
    positions: Sequence[int],
    fates: Mapping[int, str],
    supplier: Mapping[int, str | None],
) -> BatchChronicle:
    unmeasured = "not asked" if not _asks(study, batch) else "abandoned" if batch.cancelled_at else "waiting"
    counts = Counter(
        "counted elsewhere" if supplier.get(at, batch.id) != batch.id else fates.get(at, unmeasured)
        for at in positions
    )
    return BatchChronicle(batch.number, batch.request, batch.created_at, counts)


def _changes(
    context: Context, study: StoredStudy, own: Sequence[Record]
) -> tuple[list[ModelChange], list[DefaultChange]]:
    @cache
    def measured_at(revision: int) -> int:
        with context.database.connect() as connection:
            results = results_at(connection, study.id, revision, study.response.number)
        return sum(bool(result.readings) for result in results.values())

    by_revision, defaults = {}, []
    for event in dropwhile(lambda event: event.action != "measured", own):
        facts = event.facts or Facts()
        if facts.get("setting") in MODEL_FIELDS:
            by_revision[event.revision] = measured_at(event.revision)
        elif "choice" in facts:
            defaults.append(DefaultChange(measured_at(event.revision), facts["setting"], facts["choice"]))
    models = [
        ModelChange(rows, *(pool_of(context, study, at).model for at in (revision - 1, revision)))
        for revision, rows in by_revision.items()
    ]
    return models, defaults
