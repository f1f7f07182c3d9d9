"""Claims keep two people from measuring one row. They never stand in the way of a result."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import timedelta

import numpy as np
from sqlalchemy import ColumnElement, Connection, delete, exists, insert, select, update

from fewlabels.schemas.base import Page, Window
from fewlabels.schemas.batches import Claim, Item, NewClaim, Renewal
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal, not_found
from fewlabels.service.base.lookup import Record, fetch, fetch_page
from fewlabels.service.base.retries import idempotent, keep_receipt
from fewlabels.service.base.stamps import new_id, now
from fewlabels.service.batches.items import as_items, second_items
from fewlabels.service.records.batches import BATCHES, Items, StoredBatch, fetch_batch, items_of
from fewlabels.service.records.studies import StoredStudy, fetch_study
from fewlabels.service.rows.statuses import joined_positions, split_positions
from fewlabels.service.rows.touched_rows import set_states, states_of
from fewlabels.service.second_readings.stories import rows_to_second
from fewlabels.store.schema import batches, claims, studies, study_rows

HOLDS = (study_rows.c.study_id == claims.c.study_id) & (study_rows.c.claim_id == claims.c.id)

# A batch, and some of its items.
Part = tuple[StoredBatch, Items]


@idempotent(Claim)
def create_claim(
    context: Context, caller: Caller, study_id: str, request: NewClaim, *, row_id: str | None = None
) -> Claim:
    """With a `row_id`, that row or nothing."""
    with context.writing_to(study_id) as connection:
        study = fetch_study(connection, study_id, lock=True)
        if request.batch_id and fetch_batch(connection, request.batch_id).study_id != study_id:
            raise not_found("batch", request.batch_id)
        seconds = _free_seconds(connection, study, caller, request, row_id)
        firsts = _leading(_free(connection, study_id, request, row_id), request.size - len(seconds))
        claim = {
            "id": new_id("cl"),
            "study_id": study_id,
            "holder": request.holder or caller.name,
            "created_by": caller.name,
            "expires_at": now() + timedelta(seconds=request.lease_seconds),
        }
        connection.execute(insert(claims), claim)
        positions = [*(row.position for row in seconds), *_positions(firsts)]
        set_states(connection, study_id, {at: {"claim_id": claim["id"]} for at in positions})
        taken = [*second_items(seconds), *_as_items(connection, study, firsts)]
        return keep_receipt(connection, caller, Claim.model_validate({**claim, "items": taken}))


def get_claim(context: Context, claim_id: str) -> Claim:
    with context.database.read() as connection:
        return _describe(connection, fetch(connection, claims, claim_id))


def list_claims(context: Context, study_id: str, window: Window) -> Page[Claim]:
    """Those that still hold an item."""
    holding = select(study_rows.c.claim_id).where(study_rows.c.study_id == study_id)
    query = select(claims).where(
        claims.c.study_id == study_id, claims.c.expires_at > now(), claims.c.id.in_(holding)
    )
    with context.database.read() as connection:
        fetch(connection, studies, study_id)
        records, total = fetch_page(connection, query.order_by(claims.c.expires_at, claims.c.id), window)
        return Page[Claim](items=[_describe(connection, record) for record in records], total=total)


def waiting_ids(context: Context, study_id: str, limit: int) -> list[str]:
    """Claimed or not, in the order of the queue."""
    with context.database.read() as connection:
        waiting = _issued(connection, study_id, study_rows.c.status.in_(["pending", "failed"]))
        positions = _positions(_leading(waiting, limit))
        states = states_of(connection, study_id, positions)
    return [states[at].row_id for at in positions]


def holders_in(context: Context, study_id: str) -> dict[str, str]:
    """Who holds each claimed row, by its id."""
    held = select(study_rows.c.row_id, claims.c.holder).join_from(claims, study_rows, HOLDS)
    with context.database.connect() as connection:
        found = connection.execute(held.where(claims.c.study_id == study_id, claims.c.expires_at > now()))
        return {row.row_id: row.holder for row in found}


def renew_claim(context: Context, caller: Caller, claim_id: str, request: Renewal) -> Claim:
    """An expired claim gets back those of its items that nobody has taken since."""
    with _changing(context, caller, claim_id) as (connection, claim):
        expires_at = now() + timedelta(seconds=request.lease_seconds)
        connection.execute(update(claims).where(claims.c.id == claim_id).values(expires_at=expires_at))
        renewed = _describe(connection, fetch(connection, claims, claim_id))
        if claim.expires_at <= now() and not renewed.items:
            raise Refusal(
                "claim_expired",
                "The lease ran out, and its items are finished or with someone else. Claim anew. "
                "Any result that you have is still accepted.",
            )
        return renewed


def release_claim(context: Context, caller: Caller, claim_id: str) -> None:
    with _changing(context, caller, claim_id) as (connection, claim):
        held = (study_rows.c.study_id == claim.study_id, study_rows.c.claim_id == claim_id)
        connection.execute(update(study_rows).where(*held).values(claim_id=None))
        connection.execute(delete(claims).where(claims.c.id == claim_id))


@contextmanager
def _changing(context: Context, caller: Caller, claim_id: str) -> Iterator[tuple[Connection, Record]]:
    with context.database.connect() as connection:
        study_id = fetch(connection, claims, claim_id).study_id
    with context.writing_to(study_id) as connection:
        claim = fetch(connection, claims, claim_id)
        if claim.created_by != caller.name and not caller.has_role("admin"):
            raise Refusal(
                "forbidden", f"The claim was made by {claim.created_by}; only they or an admin may change it."
            )
        fetch(connection, studies, claim.study_id, lock=True)
        yield connection, claim


def _issued(connection: Connection, study_id: str, *conditions: ColumnElement[bool]) -> Iterator[Part]:
    """The rows that meet the conditions, in the order of the queue."""
    by_batch = (
        select(study_rows.c.batch_id, joined_positions().label("positions"))
        .where(study_rows.c.study_id == study_id, *conditions)
        .group_by(study_rows.c.batch_id)
        .subquery()
    )
    query = BATCHES.add_columns(by_batch.c.positions).join_from(
        by_batch, batches, by_batch.c.batch_id == batches.c.id
    )
    for *fields, positions in connection.execute(query).all():
        items = items_of(connection, (batch := StoredBatch(*fields)).id)
        yield batch, items.some(np.isin(items.positions, split_positions(positions)))


def _free(connection: Connection, study_id: str, request: NewClaim, row_id: str | None) -> Iterator[Part]:
    held = exists().where(claims.c.id == study_rows.c.claim_id, claims.c.expires_at > now())
    conditions = [~study_rows.c.excluded, ~held]
    if request.batch_id:
        conditions.append(study_rows.c.batch_id == request.batch_id)
    if row_id:
        conditions.append(study_rows.c.row_id == row_id)
    for status in ["pending", "failed"] if request.include_failed else ["pending"]:
        yield from _issued(connection, study_id, study_rows.c.status == status, *conditions)


def _leading(parts: Iterator[Part], rows: int) -> list[Part]:
    taken = []
    while rows > 0 and (part := next(parts, None)):
        batch, items = part
        taken.append((batch, items.some(slice(rows))))
        rows -= len(items.positions)
    return taken


def _positions(parts: Iterable[Part]) -> list[int]:
    return [at for _, items in parts for at in items.positions.tolist()]


def _as_items(connection: Connection, study: StoredStudy, parts: Iterable[Part]) -> list[Item]:
    return [item for part in parts for item in as_items(connection, study, *part)]


def _free_seconds(
    connection: Connection, study: StoredStudy, caller: Caller, request: NewClaim, row_id: str | None
) -> list[Record]:
    """They come first, so that a lead learns early if the readers disagree."""
    reader = caller.named(request.holder).name
    # A lead who claims for someone else cannot say whose readings those would be.
    if not study.second_share or (caller.role == "admin" and request.holder not in (None, reader)):
        return []
    live = set(
        connection.scalars(
            select(claims.c.id).where(claims.c.study_id == study.id, claims.c.expires_at > now())
        )
    )
    free = [
        row
        for row in rows_to_second(connection, study, reader)
        if row.claim_id not in live
        and request.batch_id in (None, row.batch_id)
        and row_id in (None, row.row_id)
    ]
    return free[: request.size]


def _describe(connection: Connection, claim: Record) -> Claim:
    if claim.expires_at <= now():
        return Claim.model_validate({**claim._mapping, "items": []})
    study = fetch_study(connection, claim.study_id)
    its_own, is_read = study_rows.c.claim_id == claim.id, study_rows.c.status == "measured"
    seconds = select(study_rows.c.row_id).where(study_rows.c.study_id == study.id, its_own, is_read)
    firsts = _issued(connection, study.id, its_own, ~is_read)
    held = [
        *second_items(connection.execute(seconds.order_by(study_rows.c.position))),
        *_as_items(connection, study, firsts),
    ]
    return Claim.model_validate({**claim._mapping, "items": held})
