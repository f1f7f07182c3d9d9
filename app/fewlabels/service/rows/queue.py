"""Which rows of a study are in hand at this moment."""

from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import ColumnElement, Connection, Text, case, cast, func, select

from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.rows.statuses import status_for
from fewlabels.service.rows.touched_rows import OF_STUDY
from fewlabels.stats.arrays import Integers
from fewlabels.store.schema import study_rows


class Queue(NamedTuple):
    """Rising positions of rows."""

    # They wait for this response.
    pending: Integers
    # They are in hand for other responses only.
    taken: Integers
    # They have a copy, and are available. Known only in a study with one response.
    idle: Integers


def joined_positions(*statuses: str) -> ColumnElement[Any]:
    """Of all rows, or those with these statuses. One text is several times quicker than thousands of rows."""
    position = cast(study_rows.c.position, Text)
    return func.aggregate_strings(
        case((study_rows.c.status.in_(statuses), position)) if statuses else position, " "
    )


def split_positions(text: str | None) -> Integers:
    return np.fromstring(text, np.int64, sep=" ") if text else np.empty(0, np.int64)


STATE = (study_rows.c.status, study_rows.c.statuses)
INCLUDED = (OF_STUDY, ~study_rows.c.excluded)
OF_ONE = select(joined_positions("pending"), joined_positions("available")).where(*INCLUDED)
OF_SEVERAL = (
    select(*STATE, joined_positions("pending", "measured", "unmeasurable").label("positions"))
    .where(*INCLUDED)
    .group_by(*STATE)
)


NO_QUEUE = Queue(*[split_positions(None)] * 3)


def queue_of(connection: Connection, study: StoredStudy) -> Queue:
    if not study.has_several:
        pending, idle = connection.execute(OF_ONE, {"study": study.id}).one()
        return Queue(_rising([pending]), NO_QUEUE.taken, _rising([idle]))
    waiting: list[str | None] = []
    taken: list[str | None] = []
    for group in connection.execute(OF_SEVERAL, {"study": study.id}):
        if (status := status_for(study.response.number, group)) not in ("measured", "unmeasurable"):
            (waiting if status == "pending" else taken).append(group.positions)
    return Queue(_rising(waiting), _rising(taken), NO_QUEUE.idle)


def _rising(texts: list[str | None]) -> Integers:
    return np.sort(split_positions(" ".join(filter(None, texts))))
