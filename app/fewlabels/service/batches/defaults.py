"""What a request for a draw comes to: its kind and method if it names none, its filter and its strata."""

from typing import Any

from fewlabels.chunks.source import Source
from fewlabels.regression.estimation import rows_needed
from fewlabels.regression.estimators import ESTIMATORS
from fewlabels.sampling.methods import METHODS
from fewlabels.schemas.base import Method
from fewlabels.schemas.batches import Kind, NewBatch
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.models.filters import Filterable
from fewlabels.service.records.datasets import layout_of
from fewlabels.service.records.studies import StoredStudy, pool_of
from fewlabels.service.studies.progress import find_gap, progress_now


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


def settled_filter(context: Context, study: StoredStudy, source: Source, request: NewBatch) -> dict[str, Any]:
    """The fields `where` and `strata` of a DrawRequest. Strata keep the draw to the levels they name."""
    layout = layout_of(context, study)
    dataset = Filterable(source, layout.columns, layout.id_column, study.response_names)
    where, strata = dataset.where(request.where), None
    if request.strata and request.stratify_by:
        [(name, levels)] = dataset.where(
            {request.stratify_by: [one or None for one in request.strata]}
        ).items()
        strata = dict(zip(levels, request.strata.values(), strict=True))
        if name in where or len(strata) < len(levels):
            raise Refusal(
                "invalid_request",
                f"Give each level of {name!r} one size, and leave it out of the filter.",
            )
        strata = {level: size for level, size in strata.items() if size}
        where[name] = list(strata)
    return {"where": where or None, "strata": strata}
