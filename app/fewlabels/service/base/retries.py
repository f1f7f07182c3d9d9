"""Trying again. Work is redone if its premises changed meanwhile; a caller's retry gets the first answer."""

import random
import time
from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from pydantic import BaseModel
from sqlalchemy import Connection, Select, delete, insert, select

from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.stamps import now
from fewlabels.service.base.work import Job
from fewlabels.store.schema import receipts

TRIES = 50
T = TypeVar("T")
A = TypeVar("A", bound=BaseModel)
B = TypeVar("B", bound=BaseModel)
P = ParamSpec("P")
Operation = Callable[Concatenate[Context, Caller, P], A]


class Clash(Exception):
    """Another request committed first."""


def retrying(context: Context, subject_id: str, work: Callable[[], T]) -> T:
    # Taking turns within a process leaves one rival per process, not one per request.
    with context.turns.take(subject_id):
        return _until_no_clash(work)


def retrying_in_queue(context: Context, job: Job, work: Callable[[], T]) -> T:
    """For heavy work. Those who wait for their turn hold no place."""
    with (
        context.work.behind(context.turns.take(job.study_id), job),
        context.work.place(job),
    ):
        return _until_no_clash(work)


def _until_no_clash(work: Callable[[], T]) -> T:
    for _ in range(TRIES):
        try:
            return work()
        except Clash:
            time.sleep(random.uniform(0, 0.02))
    raise Refusal("interrupted", "Other requests kept changing the same rows. Nothing was stored; try again.")


def idempotent(shape: type[A]) -> Callable[[Operation[P, B]], Operation[P, A | B]]:
    """For an operation that calls `keep_receipt` in the transaction that does its work.

    It starts again after a `Clash`.
    """

    def decorate(operation: Operation[P, B]) -> Operation[P, A | B]:
        @wraps(operation)
        def once(context: Context, caller: Caller, /, *args: P.args, **kwargs: P.kwargs) -> A | B:
            if first := _first_answer(context, caller, shape):
                return first
            try:
                return _until_no_clash(lambda: operation(context, caller, *args, **kwargs))
            except Exception:
                # A twin that ran at the same time may have taken the key, or the last of the budget.
                if first := _first_answer(context, caller, shape):
                    return first
                raise

        return once

    return decorate


def keep_receipt(connection: Connection, caller: Caller, answer: A) -> A:
    if attempt := caller.attempt:
        subject_id = attempt.subject_id or getattr(answer, "study_id", getattr(answer, "id", None))
        receipt = {"caller_id": caller.id, "key": attempt.key, "fingerprint": attempt.fingerprint}
        connection.execute(
            insert(receipts), receipt | {"answer": answer, "created_at": now(), "subject_id": subject_id}
        )
    return answer


def delete_receipts(connection: Connection, subject_ids: Select[str] | list[str]) -> None:
    """They hold rows and values of the studies and datasets that are being deleted."""
    connection.execute(delete(receipts).where(receipts.c.subject_id.in_(subject_ids)))


def _first_answer(context: Context, caller: Caller, shape: type[A]) -> A | None:
    if caller.attempt is None:
        return None
    with context.database.connect() as connection:
        receipt = connection.execute(
            select(receipts).where(receipts.c.caller_id == caller.id, receipts.c.key == caller.attempt.key)
        ).first()
    if receipt is None:
        return None
    if receipt.fingerprint != caller.attempt.fingerprint:
        raise Refusal(
            "idempotency_key_reused",
            f"The Idempotency-Key {caller.attempt.key!r} was used for a different request. Send a new key.",
        )
    return shape.model_validate(receipt.answer)
