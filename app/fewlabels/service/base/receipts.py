"""Idempotency: a retry gets the first answer, and does nothing."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from pydantic import BaseModel
from sqlalchemy import Connection, Select, delete, insert, select

from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.stamps import now
from fewlabels.store.schema import receipts

A = TypeVar("A", bound=BaseModel)
B = TypeVar("B", bound=BaseModel)
P = ParamSpec("P")
Operation = Callable[Concatenate[Context, Caller, P], A]


def idempotent(shape: type[A]) -> Callable[[Operation[P, B]], Operation[P, A | B]]:
    """For an operation that calls `keep_receipt` in the transaction that does its work."""

    def decorate(operation: Operation[P, B]) -> Operation[P, A | B]:
        @wraps(operation)
        def once(context: Context, caller: Caller, /, *args: P.args, **kwargs: P.kwargs) -> A | B:
            if first := _first_answer(context, caller, shape):
                return first
            try:
                return operation(context, caller, *args, **kwargs)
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
