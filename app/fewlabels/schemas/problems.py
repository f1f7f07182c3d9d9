"""Every way a request can fail, with its HTTP status."""

from typing import NamedTuple

from fewlabels.schemas.base import Answer

MOST_FAULTS = 100


class ProblemKind(NamedTuple):
    status: int
    title: str


PROBLEMS = {
    "malformed_request": ProblemKind(400, "The request cannot be parsed"),
    "unauthorized": ProblemKind(401, "A valid token is needed"),
    "forbidden": ProblemKind(403, "This caller may not do that"),
    "not_found": ProblemKind(404, "There is no such thing"),
    "method_not_allowed": ProblemKind(405, "The route does not take this method"),
    "confirmation_needed": ProblemKind(409, "Deleting this would delete measurements"),
    "out_of_date": ProblemKind(409, "It has changed since it was seen"),
    "measurement_conflict": ProblemKind(409, "A row already has another result"),
    "wrong_worksheet": ProblemKind(409, "The file is for other rows or another study"),
    "pilot_needed": ProblemKind(409, "Too little is measured to choose rows well"),
    "pool_exhausted": ProblemKind(409, "Too few rows are left"),
    "budget_exceeded": ProblemKind(409, "The batch would exceed the budget"),
    "too_few_measurements": ProblemKind(409, "Too little is measured for a fit"),
    "fit_failed": ProblemKind(409, "These measurements have no usable fit"),
    "claim_expired": ProblemKind(409, "The claim no longer holds any item"),
    "source_changed": ProblemKind(409, "A registered file has changed"),
    "interrupted": ProblemKind(409, "The work was interrupted and left nothing behind"),
    "admin_needed": ProblemKind(409, "The server would be left without an admin"),
    "secret_not_kept": ProblemKind(409, "The token was made, and its secret is given only once"),
    "limit_exceeded": ProblemKind(413, "A configured limit was passed"),
    "invalid_request": ProblemKind(422, "The request is not valid"),
    "unreadable_file": ProblemKind(422, "The file cannot be read"),
    "ambiguous_file": ProblemKind(422, "The file can be read in more than one way"),
    "invalid_table": ProblemKind(422, "The table has faults"),
    "invalid_measurements": ProblemKind(422, "Some measurements are not valid"),
    "idempotency_key_reused": ProblemKind(422, "The key was used for another request"),
    "internal_error": ProblemKind(500, "The server has a fault"),
    "storage_unavailable": ProblemKind(503, "The database or the disk is not available"),
    "busy": ProblemKind(503, "The server cannot take this on now"),
    "cluster_unavailable": ProblemKind(503, "The cluster or its files are out of reach"),
}


class Fault(Answer):
    """One thing wrong with a table or a request."""

    line: int | None = None
    """The line of a file, or the place in a JSON list, counted from 1."""
    column: str | None = None
    """The column or field."""
    value: str | None = None
    """What was sent."""
    message: str


class Problem(Answer):
    """An error, in the form of RFC 9457."""

    type: str = "about:blank"
    title: str
    status: int
    code: str
    """Stable: programs may branch on it."""
    detail: str
    """The cause and the remedy."""
    errors: list[Fault] = []
    """The first 100 faults."""
    fields: list[str] = []
    """The parameters or fields of the request that could settle it, where they are known."""
