"""Warnings of measured rows that are stored, and that the model of a fit cannot use."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np

from fewlabels.errors import PoolError
from fewlabels.service.base.context import Context
from fewlabels.service.rows.decoded_rows import table_of_copies
from fewlabels.service.snapshots.snapshots import Snapshot
from fewlabels.solving.warnings import FitWarning, count_rows, listed
from fewlabels.tables import ROW_ID


@contextmanager
def telling_of_unused_rows(context: Context, snapshot: Snapshot) -> Iterator[None]:
    """Or a study with many results would be told that it has only a few."""
    try:
        yield
    except PoolError as error:
        if error.code != "too_few_measurements":
            raise
        reasons = [warning.message for warning in unused_warnings(context, snapshot)]
        raise PoolError(error.code, " ".join([error.detail, *reasons])) from error


def unused_warnings(context: Context, snapshot: Snapshot) -> Iterator[FitWarning]:
    def named(reasons: Mapping[int, str]) -> str:
        ids = table_of_copies(context, snapshot.study, np.array(list(reasons)))[ROW_ID].to_pylist()
        causes = list(dict.fromkeys(reasons.values()))
        return (
            f"This model leaves out the results of {count_rows(len(ids))} ({listed(list(map(repr, ids)))}), "
            f"because {' or '.join(causes[:3])}{' or the like' if causes[3:] else ''}."
        )

    if snapshot.unfit:
        yield FitWarning(
            code="unfit_values",
            message=f"{named(snapshot.unfit)} Leaving rows out for their values biases the fit. If these are "
            "slips, correct them; if not, change to a model that suits them.",
        )
    results = snapshot.results
    if outside := {
        at: reason
        for at, reason in snapshot.outside.items()
        if at in results and results[at].readings and not results[at].excluded
    }:
        yield FitWarning(
            code="rows_outside_pool",
            message=f"{named(outside)} The values are kept, and count in any answer that can use them.",
        )
