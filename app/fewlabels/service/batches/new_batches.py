"""Draw a batch outside any transaction, and commit it only if its rows are still free."""

import secrets
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from sqlalchemy import Connection

from fewlabels.regression.estimators import ESTIMATORS
from fewlabels.sampling.draw import draw
from fewlabels.sampling.methods import method_of
from fewlabels.sampling.request import Drawn, DrawRequest
from fewlabels.sampling.request_checks import check_request
from fewlabels.sampling.room import NoRoom
from fewlabels.sampling.steering import SteeringCache
from fewlabels.schemas.base import MAX_COUNT
from fewlabels.schemas.batches import Batch, BatchSummary, NewBatch
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal, check_limit, passing_over
from fewlabels.service.base.retries import idempotent, keep_receipt, retrying_in_queue
from fewlabels.service.batches.defaults import SettledBatch, settled_filter, settled_request
from fewlabels.service.batches.items import FreshBatch
from fewlabels.service.batches.reserves import from_reserve, holding_back, reserve_size
from fewlabels.service.batches.storing import drawn_rows, store_batch
from fewlabels.service.fits.answers.questions import asks_of, outlay_of
from fewlabels.service.records.datasets import layout_of, match_column, source_of
from fewlabels.service.records.ledger import open_ledger
from fewlabels.service.records.questions import find_question, questions_now
from fewlabels.service.records.studies import StoredStudy, pool_of, study_now
from fewlabels.service.rows.decoded_rows import is_wide
from fewlabels.service.sight.sight import sight_of
from fewlabels.service.snapshots.jobs import pool_job
from fewlabels.service.snapshots.snapshots import Snapshot, snapshots_now
from fewlabels.service.studies.progress import room_in_budget
from fewlabels.tables import ROW_ID

# Small enough to survive JavaScript's numbers and a spreadsheet's cells.
SEED_BITS = 48


@idempotent(Batch)
def create_batch(context: Context, caller: Caller, study_id: str, request: NewBatch) -> Batch | FreshBatch:
    return draw_batch(
        context, caller, study_id, request, lambda connection, batch: keep_receipt(connection, caller, batch)
    )


def draw_batch(
    context: Context,
    caller: Caller,
    study_id: str,
    asked: NewBatch,
    finish: Callable[[Connection, BatchSummary], object],
    progress: Callable[[float], None] | None = None,
) -> Batch | FreshBatch:
    """`finish` runs in the transaction that stores the batch. Its items lack their covariates."""
    study = study_now(context, study_id)
    sight_of(context, caller, study).require_columns([*(asked.where or ()), asked.stratify_by])
    with _within_budget():
        if next_rows := from_reserve(context, caller, study_id, asked, finish):
            return next_rows
    request = settled_request(context, study, asked)
    if request.strata:
        request = request.model_copy(update={"size": sum(request.strata.values())})
    most_rows = _check_size(context, study, request)
    if request.seed is None:
        request = request.model_copy(update={"seed": secrets.randbits(SEED_BITS)})

    def attempt() -> Batch | FreshBatch:
        served = served_by(context, study, request)
        drawn = None
        if size := reserve_size(context, served[0].study, served[0].pool, request):
            # A filter may leave too few rows for a reserve.
            with passing_over(["pool_exhausted"]):
                ahead = _choose(
                    context, served, request.model_copy(update={"size": size}), most_rows, progress
                )
                drawn = holding_back(ahead, served[0].pool, asked)
        drawn = drawn or _choose(context, served, request, most_rows, progress)
        with (
            drawn_rows(context, served[0].study, served[0].pool, drawn) as rows,
            open_ledger(context, caller, study_id) as ledger,
        ):
            batch = store_batch(ledger, served, request, drawn, rows)
            finish(ledger.connection, batch)
        return batch

    with _within_budget():
        return retrying_in_queue(context, pool_job(context, study, rows=request.size or 0), attempt)


@contextmanager
def _within_budget() -> Iterator[None]:
    try:
        yield
    except NoRoom as error:
        raise Refusal("budget_exceeded", error.detail) from error


def _check_size(context: Context, study: StoredStudy, request: NewBatch) -> int:
    """The most rows that the batch may have."""
    settings, columns = context.settings, max(1, len(layout_of(context, study).columns))
    check_limit("a batch's size", request.size or 0, settings.max_batch_size, "max_batch_size")
    cells = min(request.size or 0, pool_of(context, study).frame.size) * columns
    check_limit("a batch's rows times the dataset's columns", cells, settings.max_cells, "max_cells")
    entries = sum(1 if isinstance(entry, str) else max(1, len(entry)) for entry in request.focus or ())
    check_limit("the numbers or names of a focus", entries, settings.max_focus, "max_focus")
    if request.size:
        return settings.max_batch_size
    return min(settings.max_batch_size, max(1, settings.max_cells // columns))


def _choose(
    context: Context,
    served: Sequence[Snapshot],
    request: SettledBatch,
    most_rows: int,
    progress: Callable[[float], None] | None,
) -> Drawn:
    snapshot = served[0]
    study, pool = snapshot.study, snapshot.pool
    with context.database.connect() as connection:
        room = room_in_budget(connection, study, pool)
    columns = layout_of(context, study).columns
    source = source_of(context, study.dataset_id, pool.dataset_rows)
    asked = DrawRequest(
        **request.model_dump(exclude={"stratify_by", "where", "strata", "responses", "questions"}),
        responses=[one.study.response.name for one in served]
        if study.has_several and not request.questions
        else (),
        **settled_filter(context, study, source, request),
        stratify_by=request.stratify_by and match_column(request.stratify_by, columns),
        max_rows=min(MAX_COUNT if room.rows is None else room.rows, most_rows),
        max_cost=room.cost,
    )
    if not (method := method_of(request.kind, request.method)).reads_helpers and not request.questions:
        # Of a wide dataset, a draw holds only the columns that it goes by.
        needed = [name for one in served for name in one.pool.used_columns]
        strata = [column.name for column in columns if column.name == asked.stratify_by]
        # A column that does not exist is refused with the names of those that do.
        if is_wide(context, study) and (strata or not asked.stratify_by):
            source = source.narrowed([ROW_ID, *needed, *strata])
    others, aim = [(one.pool, one.history) for one in served[1:]], None
    if request.questions:
        check_request(asked, pool)
        stored = questions_now(context, study)
        asks = asks_of(
            context, study, [find_question(stored, name, "invalid_request") for name in request.questions]
        )
        aim = outlay_of(asks, snapshot).aim(asked)
    drawn = draw(
        pool,
        source,
        snapshot.history,
        asked,
        progress,
        others,
        [_steering_cache(context, one.study) for one in served],
        aim,
    )
    if (reason := method.needs_trust) and ESTIMATORS[study.response.estimator].describes_pool:
        notice = (
            f"This study's {study.response.estimator} estimator can make little use of method {method.name}: "
            f"{reason}. Before you measure, either cancel it and draw by the default method, or change the "
            "study to the unweighted estimator if you trust the model."
        )
        drawn = replace(drawn, notices=(notice, *drawn.notices))
    return drawn


def _steering_cache(context: Context, study: StoredStudy) -> SteeringCache:
    key = "steering", study.id, study.response.number, study.revision
    return SteeringCache(partial(context.memo.peek, key), partial(context.memo.offer, key))


def served_by(context: Context, study: StoredStudy, request: SettledBatch) -> list[Snapshot]:
    """The responses that a draw serves. Its rows come from the pool of the first, which is the largest."""
    asked = request.responses or [study.response.name]
    names = [study.for_response(name, "invalid_request").response.name for name in asked]
    reads_pending = method_of(request.kind, request.method).reads_pending
    snapshots = snapshots_now(context, study.id, list(dict.fromkeys(names)), reads_pending=reads_pending)
    return sorted(snapshots, key=lambda snapshot: -snapshot.pool.frame.size)
