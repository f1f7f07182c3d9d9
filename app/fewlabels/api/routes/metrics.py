"""Studies in Prometheus's text format."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fastapi import Response
from prometheus_client import generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from fewlabels.api.dependencies import TheCaller, TheContext
from fewlabels.api.routing import needs, new_router
from fewlabels.schemas.fits import Fit
from fewlabels.service.fits.dashboard_tables import Overview, list_overviews, warning_codes

router = new_router("dashboards", prefix="")

TEXT = {
    "description": "Prometheus's text format.",
    "content": {"text/plain": {"schema": {"type": "string"}}},
}
# A gauge's name, its labels beside `study_id`, and its value if it has one.
Sample = tuple[str, dict[str, str], float | None]

STATUSES = ("measured", "pending", "failed", "unmeasurable", "excluded", "available")
GAUGES = {
    "study_info": "Always 1. The labels describe the study.",
    "study_rows": "Rows of the pool, by status.",
    "study_spent_rows": "Rows that count against the budget.",
    "study_budget_rows": "The most rows that batches may bring the study to.",
    "study_spent_cost": "The cost of the rows that count against the budget.",
    "study_budget_cost": "The most that batches may bring the cost to.",
    "study_revision": "Rises with every change that can change the fit.",
    "study_changed_timestamp_seconds": "When the study's history last grew.",
    "coefficient_estimate": "A coefficient of the latest fit, in the user's units.",
    "coefficient_std_error": "The standard error of that coefficient.",
    "fit_warnings": "How many kinds of warning the latest fit has.",
    "fit_warning": "1 for each kind of warning that the latest fit has.",
    "model_check_p_value": "The p-value of the latest fit's model check.",
    "model_check_fired": "1 when the model is wrong in a way that matters, else 0.",
}
# In a study with several responses, every other gauge has the label `response`.
OF_WHOLE_STUDIES = {name for name in GAUGES if name.startswith("study_")} - {"study_info", "study_rows"}


@router.get(
    "/metrics", response_class=Response, responses={200: TEXT}, openapi_extra=needs("viewer", narrows=True)
)
def get_metrics(context: TheContext, caller: TheCaller) -> Response:
    """The progress, coefficients and warnings of every study that the token may see."""
    return Response(
        generate_latest(_Studies(list_overviews(context, caller))), media_type="text/plain; version=0.0.4"
    )


@dataclass(frozen=True)
class _Studies(Collector):
    overviews: Sequence[Overview]

    def collect(self) -> list[GaugeMetricFamily]:
        gauges = {name: GaugeMetricFamily(f"fewlabels_{name}", text) for name, text in GAUGES.items()}
        for overview in self.overviews:
            study = overview.study
            for name, labels, value in _study_samples(overview):
                if len(study.responses) > 1 and name not in OF_WHOLE_STUDIES:
                    labels = labels | {"response": study.response}
                is_repeated = name in OF_WHOLE_STUDIES and study.response != study.responses[0]
                if value is not None and not is_repeated:
                    gauge = gauges[name]
                    gauge.add_sample(gauge.name, {"study_id": study.id, **labels}, float(value))
        return list(gauges.values())


def _study_samples(overview: Overview) -> Iterator[Sample]:
    study = overview.study
    described = ("name", "family", "response", "estimator", "variance")
    yield "study_info", {label: getattr(study, label) for label in described}, 1
    for status in STATUSES:
        yield "study_rows", {"status": status}, getattr(study.progress, status)
    yield "study_spent_rows", {}, study.progress.spent
    yield "study_budget_rows", {}, study.budget
    yield "study_spent_cost", {}, study.progress.cost_spent
    yield "study_budget_cost", {}, study.cost_budget
    yield "study_revision", {}, study.revision
    yield "study_changed_timestamp_seconds", {}, overview.changed_at.timestamp()
    if overview.fit:
        yield from _fit_samples(overview.fit)


def _fit_samples(fit: Fit) -> Iterator[Sample]:
    for coefficient in fit.coefficients:
        labels = coefficient.model_dump(include={"term", "class_"})
        yield "coefficient_estimate", labels, coefficient.estimate
        yield "coefficient_std_error", labels, coefficient.std_error
    codes = warning_codes(fit)
    yield "fit_warnings", {}, len(codes)
    for code in codes:
        yield "fit_warning", {"code": code}, 1
    yield "model_check_p_value", {}, fit.model_check.p_value
    yield "model_check_fired", {}, fit.model_check.fired
