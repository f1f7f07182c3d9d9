"""Small batches, as a labelling loop asks for them, are handed out from one larger draw: its reserve.

A draw's rows are in random order, so however many have been handed out are a smaller random batch by its
rule. A study thus learns and stores a new rule only each time that it has grown by an eighth.
"""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
from sqlalchemy import Connection, bindparam, exists, select

from fewlabels.pool.pool import Pool
from fewlabels.sampling.methods import METHODS
from fewlabels.sampling.request import Drawn, once_each
from fewlabels.schemas.batches import BatchSummary, NewBatch
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.retries import Clash, retrying
from fewlabels.service.base.stamps import new_id
from fewlabels.service.batches.batches import add_batch, summary_fields
from fewlabels.service.batches.defaults import SettledBatch
from fewlabels.service.batches.items import FreshBatch
from fewlabels.service.batches.storing import drawn_rows, issue
from fewlabels.service.records.batches import BATCHES, Items, StoredBatch
from fewlabels.service.records.datasets import source_of
from fewlabels.service.records.ledger import open_ledger
from fewlabels.service.records.studies import StoredStudy, open_study
from fewlabels.service.rows.touched_rows import states_of
from fewlabels.service.studies.progress import progress_of, room_after, room_in_budget
from fewlabels.store.schema import batches, events

LARGEST = 10
GROWTH = 1 / 8
# After any of these, the rule may no longer suit the study, or the request.
ENDING = ("changed", "appended", "excluded", "restored", "cancelled")

OF_STUDY = batches.c.study_id == bindparam("study")
LATEST = BATCHES.where(OF_STUDY).order_by(None).order_by(batches.c.number.desc()).limit(1)
RULE = select(batches.c.rule).where(OF_STUDY, batches.c.number == bindparam("number"))
HAS_ENDED = select(
    exists().where(
        events.c.study_id == bindparam("study"),
        events.c.number > bindparam("since"),
        events.c.action.in_(ENDING),
    )
)


def reserve_size(context: Context, study: StoredStudy, pool: Pool, request: SettledBatch) -> int | None:
    """How many rows to draw for this request and those that will follow it, if that is worth while."""
    method = METHODS[request.method]
    is_plain = method.exact_size and not (method.needs_trust or request.stratify_by)
    if not (is_plain and request.size and request.size <= LARGEST) or study.has_several or study.cost_budget:
        return None
    with context.database.connect() as connection:
        progress = progress_of(connection, study, pool)
    limits = (
        int(GROWTH * progress.spent),
        progress.available,
        context.settings.max_batch_size,
        room_after(study, progress).rows,
    )
    size = min(limit for limit in limits if limit is not None)
    return size if size >= 2 * request.size else None


def holding_back(drawn: Drawn, pool: Pool, asked: NewBatch) -> Drawn:
    """Its first rows, with all of them in the rule."""
    own = slice(asked.size)
    reserve = {
        "positions": drawn.positions.tolist(),
        "probabilities": drawn.probabilities.tolist(),
        "for": _terms(asked),
    }
    rule = drawn.rule | {"reserve": reserve, "share": len(drawn.positions[own]) / len(drawn.positions)}
    items = {name: getattr(drawn, name)[own] for name in ("positions", "rows", "probabilities", "draws")}
    return replace(drawn, **items, rule=rule, cost=_cost(pool, drawn.rows[own]))


def from_reserve(
    context: Context,
    caller: Caller,
    study_id: str,
    asked: NewBatch,
    finish: Callable[[Connection, BatchSummary], object],
) -> FreshBatch | None:
    """None unless the latest batch's reserve can serve. It needs no fit or pass, and waits for none."""
    if not (size := asked.size) or size > LARGEST:
        return None

    def attempt() -> FreshBatch | None:
        study, pool = open_study(context, study_id)
        with context.database.connect() as connection:
            latest = _latest(connection, study_id)
        if not latest:
            return None
        number, start = (
            latest.request.get("follows", latest.number),
            latest.request.get("start", 0) + (latest.request.get("size") or 0),
        )
        reserve = context.memo.get(("reserve", study_id, number), lambda: _load(context, study_id, number))
        if reserve.get("for") != _terms(asked) or start + size > len(reserve["positions"]):
            return None
        positions, chances = (
            np.array(reserve[name][start : start + size]) for name in ("positions", "probabilities")
        )
        items, rows = (
            Items(positions, chances, once_each(positions)),
            source_of(context, study.dataset_id, pool.dataset_rows).take(positions),
        )
        drawn = Drawn(positions, rows, chances, items.draws, {})
        with (
            drawn_rows(context, study, pool, drawn) as taken,
            open_ledger(context, caller, study_id) as ledger,
        ):
            connection = ledger.connection
            if _latest(connection, study_id) != latest:
                raise Clash
            has_ended = connection.scalar(HAS_ENDED, {"study": study_id, "since": reserve["since"]})
            if has_ended or states_of(connection, study_id, positions.tolist()):
                return None
            room_in_budget(connection, ledger.study, pool).require(size, 0)
            request = latest.request | {"size": size, "follows": number, "start": start}
            issue(connection, ledger.study, taken.copies, batch_id := new_id("ba"), {})
            batch = add_batch(
                ledger,
                batch_id,
                latest.request["kind"],
                items,
                {},
                request=request,
                cost=_cost(pool, rows),
                notices=[],
            )
            fresh = FreshBatch.of(
                summary_fields(batch, Counter(pending=size)), taken.copies.row_ids, items, ["pending"] * size
            )
            finish(connection, fresh := fresh.holding(ledger.study, taken.texts))
            return fresh

    return retrying(context, f"reserve {study_id}", attempt)


def _latest(connection: Connection, study_id: str) -> StoredBatch | None:
    found = connection.execute(LATEST, {"study": study_id}).first()
    return None if found is None else StoredBatch(*found)


def _load(context: Context, study_id: str, number: int) -> dict[str, Any]:
    with context.database.connect() as connection:
        rule = connection.scalar(RULE, {"study": study_id, "number": number}) or {}
    return rule.get("reserve", {}) | {"since": rule.get("last_event")}


def _terms(asked: NewBatch) -> dict[str, Any]:
    return asked.model_dump(mode="json", exclude={"size", "seed"}, exclude_defaults=True)


def _cost(pool: Pool, rows: pa.Table) -> float | None:
    return math.fsum(pool.frame.costs(rows)) if pool.frame.cost else None
