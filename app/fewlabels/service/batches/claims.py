"""Claims keep two people from measuring one row. They never stand in the way of a result."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from sqlalchemy import Connection, Select, delete, exists, insert, select, update

from fewlabels.schemas.base import Page, Window
from fewlabels.schemas.batches import Claim, NewClaim, Renewal
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal, not_found
from fewlabels.service.base.lookup import Record, fetch, fetch_page
from fewlabels.service.base.receipts import idempotent, keep_receipt
from fewlabels.service.base.stamps import new_id, now
from fewlabels.service.batches.batches import as_items, second_items, select_items
from fewlabels.service.studies.rows.touched_rows import set_states
from fewlabels.service.studies.second_readings.waiting import rows_to_second
from fewlabels.store.schema import batches, claims, items, studies, study_rows

HOLDS = (study_rows.c.study_id == claims.c.study_id) & (study_rows.c.claim_id == claims.c.id)


@idempotent(Claim)
def create_claim(context: Context, caller: Caller, study_id: str, request: NewClaim) -> Claim:
    with context.writing_to(study_id) as connection:
        study = fetch(connection, studies, study_id, lock=True)
        if request.batch_id and fetch(connection, batches, request.batch_id).study_id != study_id:
            raise not_found("batch", request.batch_id)
        seconds = _free_seconds(connection, study, caller, request)
        firsts = connection.execute(_queue(study_id, request).limit(request.size - len(seconds))).all()
        claim = {
            "id": new_id("cl"),
            "study_id": study_id,
            "holder": request.holder or caller.name,
            "created_by": caller.name,
            "expires_at": now() + timedelta(seconds=request.lease_seconds),
        }
        connection.execute(insert(claims), claim)
        set_states(
            connection, study_id, {row.position: {"claim_id": claim["id"]} for row in (*seconds, *firsts)}
        )
        taken = [*second_items(seconds), *as_items(study, firsts)]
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
    waiting = _issued(study_id).where(study_rows.c.status.in_(["pending", "failed"]))
    with context.database.connect() as connection:
        return list(connection.scalars(waiting.with_only_columns(study_rows.c.row_id).limit(limit)))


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


def _issued(study_id: str) -> Select[*tuple[Any, ...]]:
    return select_items().where(batches.c.study_id == study_id, study_rows.c.batch_id == batches.c.id)


def _queue(study_id: str, request: NewClaim) -> Select[*tuple[Any, ...]]:
    held = exists().where(claims.c.id == study_rows.c.claim_id, claims.c.expires_at > now())
    statuses = ["pending", "failed"] if request.include_failed else ["pending"]
    queue = _issued(study_id).where(study_rows.c.status.in_(statuses), ~study_rows.c.excluded, ~held)
    if request.batch_id:
        queue = queue.where(batches.c.id == request.batch_id)
    return queue.order_by(None).order_by(study_rows.c.status == "failed", batches.c.number, items.c.number)


def _free_seconds(connection: Connection, study: Record, caller: Caller, request: NewClaim) -> list[Record]:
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
        if row.claim_id not in live and request.batch_id in (None, row.batch_id)
    ]
    return free[: request.size]


def _describe(connection: Connection, claim: Record) -> Claim:
    if claim.expires_at <= now():
        return Claim.model_validate({**claim._mapping, "items": []})
    study = fetch(connection, studies, claim.study_id)
    its_own, is_read = study_rows.c.claim_id == claim.id, study_rows.c.status == "measured"
    seconds = select(study_rows.c.row_id).where(study_rows.c.study_id == study.id, its_own, is_read)
    firsts = connection.execute(_issued(study.id).where(its_own, ~is_read)).all()
    held = [
        *second_items(connection.execute(seconds.order_by(study_rows.c.position))),
        *as_items(study, firsts),
    ]
    return Claim.model_validate({**claim._mapping, "items": held})
