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
from fewlabels.service.records.questions import find_question, questions_now
from fewlabels.service.records.studies import StoredStudy, pool_of
from fewlabels.service.studies.progress import find_gap, progress_now


class SettledBatch(NewBatch):
    kind: Kind
    method: Method


def settled_request(context: Context, study: StoredStudy, request: NewBatch) -> SettledBatch:
    """Its `questions` are those to aim at, and None if its method goes by the responses' own models."""
    names = request.responses or [study.response.name]
    served = [study.for_response(name, "invalid_request") for name in names]
    asked = questions_now(context, study)
    if request.questions:
        asked = [find_question(asked, name, "invalid_request") for name in dict.fromkeys(request.questions)]
    elif request.responses:
        asked = [one for one in asked if one.response in [view.response.number for view in served]]
    obstacle, is_aimed = _why_not_aimed(request), not all(one.is_the_fit for one in asked)
    if request.questions and is_aimed and obstacle:
        raise Refusal(
            "invalid_request",
            f"{obstacle} cannot be aimed at questions. Leave one or the other out.",
            fields=["questions"],
        )
    if is_aimed and not obstacle or request.questions:
        served = [study.turned_to(number) for number in dict.fromkeys(one.response for one in asked)]
        request = request.model_copy(
            update={
                "questions": None,
                "responses": [view.response.name for view in served] if study.has_several else None,
            }
        )
    if is_aimed and not obstacle:
        method = request.method or ESTIMATORS[served[0].response.estimator].best_method
        return SettledBatch.model_validate(
            dict(request) | {"kind": "optimal", "method": method, "questions": [one.name for one in asked]}
        )
    kind = request.kind or _kind(context, served, request)
    best = METHODS[ESTIMATORS[served[0].response.estimator].best_method]
    usual = best.name if kind == "optimal" and (best.serves_several or len(served) == 1) else "sample"
    return SettledBatch.model_validate(dict(request) | {"kind": kind, "method": request.method or usual})


def _why_not_aimed(request: NewBatch) -> str | None:
    if request.kind == "pilot" or request.stratify_by:
        return "A pilot"
    if request.focus is not None or request.criterion != "A":
        return "A batch with a focus or a criterion"
    return f"Method {request.method}" if request.method and METHODS[request.method].needs_trust else None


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
