"""Refusals, and the one place where any exception becomes a problem."""

import errno
import logging
import sqlite3
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager

from sqlalchemy.exc import DBAPIError, InterfaceError, InternalError, OperationalError
from sqlalchemy.exc import TimeoutError as NoConnectionFree

from fewlabels.errors import PoolError
from fewlabels.schemas.problems import MOST_FAULTS, PROBLEMS, Fault, Problem
from fewlabels.store.errors import Locked
from fewlabels.tables import TableError
from fewlabels.tables.errors import shorten

log = logging.getLogger("fewlabels")

DISK_ERRORS = {errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EROFS}
UNTRANSLATABLE_CHARACTER = "22P05"
# Messages quote what was sent.
LONGEST_TEXT = 4000


class Refusal(Exception):
    """`code` is a key of PROBLEMS; `detail` names the cause and the remedy, and `fields` what to set."""

    def __init__(
        self, code: str, detail: str, faults: Sequence[Fault] = (), fields: Sequence[str] = ()
    ) -> None:
        super().__init__(detail)
        self.code = code
        self.detail = detail
        self.faults = faults
        self.fields = fields


def not_found(kind: str, identifier: str) -> Refusal:
    return Refusal("not_found", f"There is no {kind} {identifier!r}. Check the id; it may have been deleted.")


def refuse_whole(code: str, faults: Sequence[Fault], fields: Sequence[str] = ()) -> Refusal:
    first = faults[0]
    place = f"Line {first.line}: " if first.line else ""
    others = f" There are {len(faults)} faults in all." if len(faults) > 1 else ""
    return Refusal(
        code,
        f"Nothing was stored. {place}{shorten(first.message, LONGEST_TEXT // 2)}{others}",
        faults,
        fields,
    )


def check_limit(what: str, amount: int, limit: int, setting: str) -> None:
    if amount > limit:
        raise Refusal(
            "limit_exceeded",
            f"The limit for {what} is {limit:,}, and this request has at least {amount:,}. "
            f"Send less, or ask the operator to raise FEWLABELS_{setting.upper()}.",
        )


@contextmanager
def passing_over(codes: Collection[str]) -> Iterator[None]:
    """As `suppress`, for the refusals that have one of these codes."""
    try:
        yield
    except (PoolError, Refusal) as error:
        if error.code not in codes:
            raise


def problem_of(error: BaseException) -> Problem:
    """What to tell the caller. The text of an unexpected exception goes to the log only."""
    if isinstance(error, Refusal | TableError):
        return _problem(
            error.code, error.detail, [_short(fault) for fault in error.faults[:MOST_FAULTS]], error.fields
        )
    if isinstance(error, PoolError):
        return _problem(error.code, error.detail)
    if isinstance(error, Locked):
        return _problem("busy", str(error))
    if isinstance(error, DBAPIError) and getattr(error.orig, "sqlstate", None) == UNTRANSLATABLE_CHARACTER:
        return _problem(
            "invalid_request",
            "Nothing was stored. The text has a character that this database's encoding lacks. Leave it out, "
            "or ask the operator to move to a UTF8 database with `fewlabels copy`.",
        )
    if is_storage_failure(error):
        log.error("Storage failed: %s", error.orig if isinstance(error, DBAPIError) else error)
        return _problem(
            "storage_unavailable",
            "The database cannot be reached, or a disk is full. Keep what you sent and try again; "
            "with the same Idempotency-Key nothing is stored twice.",
        )
    log.error("Unexpected error", exc_info=error)
    return _problem("internal_error", "The server has a fault; its log has the details.")


def is_storage_failure(error: BaseException) -> bool:
    if isinstance(error, OSError):
        return error.errno in DISK_ERRORS
    if isinstance(error, DBAPIError) and error.connection_invalidated:
        return True
    # Python calls a statement that SQLite rejects an operational error too.
    if isinstance(error, DBAPIError) and getattr(error.orig, "sqlite_errorcode", 0) == sqlite3.SQLITE_ERROR:
        return False
    return isinstance(error, OperationalError | InterfaceError | InternalError | NoConnectionFree)


def _short(fault: object) -> Fault:
    fields = dict(Fault.model_validate(fault))
    return Fault(
        **fields | {key: shorten(one, LONGEST_TEXT) for key, one in fields.items() if type(one) is str}
    )


def _problem(code: str, detail: str, faults: Sequence[Fault] = (), fields: Sequence[str] = ()) -> Problem:
    kind, detail = PROBLEMS[code], shorten(detail, LONGEST_TEXT)
    return Problem(
        title=kind.title,
        status=kind.status,
        code=code,
        detail=detail,
        errors=list(faults),
        fields=list(fields),
    )
