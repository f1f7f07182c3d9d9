"""Warnings of measured rows that are stored, and that the model of a fit cannot use."""

from collections.abc import Iterator, Mapping

import numpy as np

from fewlabels.inference.result import FitWarning
from fewlabels.inference.warnings import count_rows, listed
from fewlabels.service.base.context import Context
from fewlabels.service.studies.decoded_rows import table_of_copies
from fewlabels.service.studies.snapshots import Snapshot
from fewlabels.tables import ROW_ID


def unused_warnings(context: Context, snapshot: Snapshot) -> Iterator[FitWarning]:
    def named(reasons: Mapping[int, str]) -> str:
        ids = table_of_copies(context, snapshot.study, np.array(list(reasons)))[ROW_ID].to_pylist()
        causes = list(dict.fromkeys(reasons.values()))
        return (
            f"The fit leaves out {count_rows(len(ids))} measured ({listed([repr(one) for one in ids])}), "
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
            message=f"{named(outside)} The values are kept, and count again under a model that can use them.",
        )
