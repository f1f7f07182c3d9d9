"""What a batch must do and remember besides, in a study with several responses."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import Connection, exists, select

from fewlabels.service.base.lookup import Record
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.rows.statuses import Statuses
from fewlabels.service.rows.touched_rows import set_states
from fewlabels.service.snapshots.snapshots import Snapshot
from fewlabels.store.schema import events, study_rows


def shared_rule(connection: Connection, served: Sequence[Snapshot]) -> dict[str, Any]:
    """What a replay of the study's history would not tell. Call this before the batch's rows are queued."""
    study = served[0].study
    has_failed = exists().where(
        events.c.study_id == study.id, events.c.position == study_rows.c.position, events.c.action == "failed"
    )
    waiting = (study_rows.c.study_id == study.id, study_rows.c.status == "pending", has_failed)
    return {
        "pool_of": study.response.number,
        "also_withheld": list(connection.scalars(select(study_rows.c.position).where(*waiting))),
        "steered_by": sorted({name for one in served for name in one.pool.model.covariate_columns}),
    }


def ask_anew(
    connection: Connection, study: StoredStudy, in_hand: Mapping[int, Record], batch_id: str
) -> dict[str, list[int]]:
    """A draw with replacement takes rows that are in hand. They wait again, for the responses that they lack.

    Gives their positions, by the response's number.
    """
    asked, changes = defaultdict(list), {}
    for position, state in in_hand.items():
        before = Statuses.of(study, state)
        if lacking := [
            number for number, status in enumerate(before.each) if status in ("available", "failed")
        ]:
            changes[position] = before.asking(lacking).columns | {"batch_id": batch_id}
        for number in lacking:
            asked[str(number)].append(position)
    set_states(connection, study.id, changes)
    return asked
