"""A study, its responses and their pools, as they are stored."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from datetime import datetime
from itertools import groupby
from typing import Any, Self

from sqlalchemy import ColumnElement, Connection, bindparam, func, select

from fewlabels.pool.pool import Pool
from fewlabels.schemas.base import Estimator, Variance
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal, not_found
from fewlabels.service.base.lookup import Record, fetch
from fewlabels.store.schema import pools, responses, studies
from fewlabels.tables.columns import name_key

OF_RESPONSE = (pools.c.study_id == bindparam("study"), pools.c.response == bindparam("response"))
LAST_MADE = select(func.max(pools.c.revision)).where(*OF_RESPONSE, pools.c.revision <= bindparam("revision"))
SUMMARY = select(pools.c.summary).where(*OF_RESPONSE, pools.c.revision == bindparam("revision"))


@dataclass(frozen=True)
class StoredResponse:
    # Its place in its study, from 0. It never changes.
    number: int
    name: str
    labels: dict[str, str] | None
    notices: list[str]
    estimator: Estimator
    variance: Variance
    target_se: float | dict[str, float] | None
    unit: str | None
    plausible_range: dict[str, float | None] | None
    tolerance: float | None
    # The revisions that added it, that last changed its model (0 if none has), and that made its pool.
    added_at: int = 0
    model_revision: int = 0
    pool_revision: int = 0
    # The revisions that last renamed it (0 if none has), and that removed it. Its number is never used again.
    named_at: int = 0
    removed_at: int | None = None

    def has_its_name_at(self, revision: int) -> bool:
        return max(self.added_at, self.named_at) <= revision < (self.removed_at or revision + 1)


@dataclass(frozen=True)
class StoredStudy:
    """Fits, draws and measurements concern one response at a time, so a study has one of them in hand.

    A view is the same study with another in hand.
    """

    id: str
    dataset_id: str
    name: str
    budget: int | None
    cost_budget: float | None
    revision: int
    last_event: int
    created_at: datetime
    archived: bool
    instructions: str | None
    shown_columns: list[str] | None
    second_share: float | None
    display: dict[str, str] | None
    imported_columns: dict[str, int | list[int]]
    first_edition: int
    edition: int
    # By number, with those that were removed.
    responses: tuple[StoredResponse, ...]
    response: StoredResponse

    @property
    def standing_responses(self) -> list[StoredResponse]:
        return [response for response in self.responses if response.removed_at is None]

    @property
    def response_names(self) -> list[str]:
        return [response.name for response in self.standing_responses]

    @property
    def has_several(self) -> bool:
        """Or has had: rows may still be in hand for one that was removed."""
        return len(self.responses) > 1

    @property
    def result_columns(self) -> list[str]:
        return [name for name in self.imported_columns if len(self._turns(name)) % 2]

    def result_columns_at(self, revision: int) -> list[str]:
        return [name for name in self.imported_columns if bisect_right(self._turns(name), revision) % 2]

    def with_result_columns(self, names: Sequence[str], revision: int) -> dict[str, int | list[int]]:
        """The `imported_columns` by which these are the result columns from that revision on."""
        before = self.result_columns
        return self.imported_columns | {
            name: [*self._turns(name), revision] if name in self.imported_columns else revision
            for name in (*before, *names)
            if (name in before) != (name in names)
        }

    def with_results_since(self, names: Sequence[str], revision: int) -> dict[str, int | list[int]]:
        """The same, for columns that have been results from that revision on, or for longer."""
        return self.imported_columns | {
            name: min(revision, *self._turns(name)) if name in self.imported_columns else revision
            for name in names
        }

    def _turns(self, name: str) -> list[int]:
        """The revisions at which it became a result column, and ceased to be one, in turn."""
        return turns if isinstance(turns := self.imported_columns[name], list) else [turns]

    def turned_to(self, number: int) -> Self:
        return self if number == self.response.number else replace(self, response=self.responses[number])

    def for_each_response(self) -> list[Self]:
        return [self.turned_to(response.number) for response in self.standing_responses]

    def find_response(self, name: str) -> StoredResponse | None:
        """Names match as columns do: whatever their case, spaces and underscores."""
        return next((one for one in self.standing_responses if name_key(one.name) == name_key(name)), None)

    def for_response(self, name: str | None, code: str = "not_found") -> Self:
        """None keeps the one in hand."""
        if name is None:
            return self
        if (response := self.find_response(name)) is None:
            raise Refusal(code, self.no_such_response(name))
        return self.turned_to(response.number)

    def no_such_response(self, name: str) -> str:
        return f"The study has no response {name!r}. It has {', '.join(map(repr, self.response_names))}."


OF_STUDY = [studies.c[field.name] for field in fields(StoredStudy) if field.name in studies.c]
# One statement, so that outside a transaction too a study and its responses are of the same moment.
JOINED = select(*OF_STUDY, *(responses.c[field.name] for field in fields(StoredResponse))).join(responses)
BY_ID = JOINED.where(studies.c.id == bindparam("id")).order_by(responses.c.number)


def fetch_study(
    connection: Connection, study_id: str, response: str | None = None, *, lock: bool = False
) -> StoredStudy:
    """With that response in hand, by default the first."""
    if lock:
        # On its own: a statement that waits for the lock would see the responses as they were before.
        fetch(connection, studies, study_id, lock=True)
    if not (records := connection.execute(BY_ID, {"id": study_id}).all()):
        raise not_found("study", study_id)
    return _study_of(records).for_response(response)


def fetch_studies(
    connection: Connection,
    *conditions: ColumnElement[bool],
    order: Iterable[ColumnElement[Any]] = (),
) -> list[StoredStudy]:
    """In that order, and then the oldest first."""
    query = JOINED.where(*conditions).order_by(*order, studies.c.created_at, studies.c.id, responses.c.number)
    return [_study_of(list(its)) for _, its in groupby(connection.execute(query), lambda record: record.id)]


def study_now(context: Context, study_id: str, response: str | None = None) -> StoredStudy:
    with context.database.connect() as connection:
        return fetch_study(connection, study_id, response)


def _study_of(records: Sequence[Record]) -> StoredStudy:
    its = tuple(StoredResponse(*record[len(OF_STUDY) :]) for record in records)
    own = {column.name: value for column, value in zip(OF_STUDY, records[0], strict=False)}
    return StoredStudy(**own, responses=its, response=its[0])


def open_study(context: Context, study_id: str, response: str | None = None) -> tuple[StoredStudy, Pool]:
    """With that response in hand, by default the first, and its pool."""
    study = study_now(context, study_id, response)
    return study, pool_of(context, study)


def pool_of(context: Context, study: StoredStudy, revision: int | None = None) -> Pool:
    """Call this outside a transaction: it may need a connection of its own."""
    whose = {"study": study.id, "response": study.response.number}
    made_at = study.response.pool_revision
    if revision is not None and revision < made_at:
        # Before a response was added, it had its first model and no results.
        revision = max(revision, study.response.added_at)
        with context.database.connect() as connection:
            made_at = connection.scalar(LAST_MADE, whose | {"revision": revision})

    def load() -> Pool:
        with context.database.connect() as connection:
            summary = connection.scalar(SUMMARY, whose | {"revision": made_at})
        if summary is None:
            raise not_found("study", study.id)
        return Pool.from_json(summary)

    return context.memo.get(("pool", study.id, study.response.number, made_at), load)
