"""Which rows of a study are in hand at this moment."""

from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import ColumnElement, Connection, Text, case, cast, func, select

from fewlabels.service.base.lookup import Record
from fewlabels.service.studies.responses.statuses import status_for
from fewlabels.service.studies.responses.views import has_several, number_of
from fewlabels.service.studies.rows.touched_rows import OF_STUDY
from fewlabels.store.schema import study_rows


class Queue(NamedTuple):
    """Positions of rows."""

    # They wait for this response.
    pending: list[int]
    # They are in hand for other responses only.
    taken: list[int]
    # They have a copy, and are available. Known only in a study with one response.
    idle: list[int]


def _joined(*statuses: str) -> ColumnElement[Any]:
    """As one text, which is several times quicker than thousands of rows."""
    position = case((study_rows.c.status.in_(statuses), cast(study_rows.c.position, Text)))
    return func.aggregate_strings(position, " ")


STATE = (study_rows.c.status, study_rows.c.statuses)
INCLUDED = (OF_STUDY, ~study_rows.c.excluded)
OF_ONE = select(_joined("pending"), _joined("available")).where(*INCLUDED)
OF_SEVERAL = (
    select(*STATE, _joined("pending", "measured", "unmeasurable").label("positions"))
    .where(*INCLUDED)
    .group_by(*STATE)
)


def queue_of(connection: Connection, study: Record) -> Queue:
    if not has_several(study):
        pending, idle = connection.execute(OF_ONE, {"study": study.id}).one()
        return Queue(_positions(pending), [], _positions(idle))
    queue = Queue([], [], [])
    for group in connection.execute(OF_SEVERAL, {"study": study.id}):
        if (status := status_for(number_of(study), group)) not in ("measured", "unmeasurable"):
            (queue.pending if status == "pending" else queue.taken).extend(_positions(group.positions))
    return queue


def _positions(text: str | None) -> list[int]:
    return np.fromstring(text, np.int64, sep=" ").tolist() if text else []
