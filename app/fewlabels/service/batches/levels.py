"""How many free rows have each value of a column, for choosing a filter or stratum sizes."""

import numpy as np

from fewlabels.frame.groups import Level, find_groups
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.records.datasets import source_of
from fewlabels.service.records.studies import open_study
from fewlabels.service.sight.sight import sight_of
from fewlabels.service.snapshots.jobs import pool_job
from fewlabels.service.snapshots.snapshots import snapshot_now


def free_rows_by_level(context: Context, caller: Caller, study_id: str, column: str) -> dict[Level, int]:
    study, pool = open_study(context, study_id)
    (sight := sight_of(context, caller, study)).require_columns([column])
    if column not in sight.readable:
        raise Refusal("invalid_request", f"The study has no column {column!r}.")
    with context.work.place(pool_job(context, study)):
        history = snapshot_now(context, study_id).history
        taken = history.measured_positions, history.pending_positions, history.barred_positions
        source = source_of(context, study.dataset_id, pool.dataset_rows)
        groups = find_groups(
            pool.frame, source, np.unique(np.concatenate([*taken, history.taken_positions])), [column]
        )
        return {level: size for (level,), size in groups.sizes.items()}
