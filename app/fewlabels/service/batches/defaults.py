"""The kind and the method of a draw that names none."""

from fewlabels.regression.estimation import rows_needed
from fewlabels.regression.estimators import ESTIMATORS
from fewlabels.sampling.methods import METHODS
from fewlabels.schemas.base import Method
from fewlabels.schemas.batches import Kind, NewBatch
from fewlabels.service.base.context import Context
from fewlabels.service.records.pools import pool_of
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.snapshots.gaps import find_gap
from fewlabels.service.studies.progress import progress_now


class SettledBatch(NewBatch):
    kind: Kind
    method: Method


def settled_request(context: Context, study: StoredStudy, request: NewBatch) -> SettledBatch:
    names = request.responses or [study.response.name]
    served = [study.for_response(name, "invalid_request") for name in names]
    kind = request.kind or _kind(context, served, request)
    best = METHODS[ESTIMATORS[served[0].response.estimator].best_method]
    usual = best.name if kind == "optimal" and (best.serves_several or len(served) == 1) else "sample"
    return SettledBatch.model_validate(dict(request) | {"kind": kind, "method": request.method or usual})


def _kind(context: Context, served: list[StoredStudy], request: NewBatch) -> Kind:
    """As the other fields imply, or else as the next step says."""
    if request.stratify_by:
        return "pilot"
    if request.focus or (request.method and METHODS[request.method].needs_trust):
        return "optimal"
    return "pilot" if any(_needs_pilot(context, view) for view in served) else "optimal"


def _needs_pilot(context: Context, study: StoredStudy) -> bool:
    progress = progress_now(context, study, pool := pool_of(context, study))
    has_fit = progress.measured - progress.measured_outside_pool >= rows_needed(pool)
    return not has_fit or find_gap(context, study) == "no random rows"
