"""Studies in Prometheus's text format."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fastapi import Response
from prometheus_client import generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from fewlabels.api.dependencies import TheCaller, TheContext
from fewlabels.api.routing import needs, new_router
from fewlabels.service.fits.digests import AnswerDigest, FitDigest, Overview, overviews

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
    "figures_revision": "The revision that the answers and fits are of. It follows the study's by a scrape.",
    "answer_estimate": "An item of a question's answer, in the answer's units; never as a ratio.",
    "answer_ci_low": "The lower end of its 95% interval.",
    "answer_ci_high": "The upper end.",
    "answer_margin": "Half of that interval's width.",
    "question_margin": "The widest margin of the items that the question's target is for.",
    "question_target_margin": "The margin to reach.",
    "question_equivalent_random_rows": "How many rows chosen at random would answer it as precisely.",
    "question_warnings": "How many kinds of warning its answer has.",
    "coefficient_estimate": "A coefficient of the latest fit, in the user's units.",
    "coefficient_std_error": "The standard error of that coefficient.",
    "fit_warnings": "How many kinds of warning the latest fit has.",
    "fit_warning": "1 for each kind of warning that the latest fit has.",
    "model_check_p_value": "The p-value of the latest fit's model check.",
    "model_check_fired": "1 when the model is wrong in a way that matters, else 0.",
}


@router.get(
    "/metrics", response_class=Response, responses={200: TEXT}, openapi_extra=needs("viewer", narrows=True)
)
def get_metrics(context: TheContext, caller: TheCaller) -> Response:
    """The progress, answers and fits of every study that the token may see.

    Nothing is computed for a scrape: it gets the last figures, and has old ones refreshed for the next.
    """
    return Response(
        generate_latest(_Studies(overviews(context, caller))), media_type="text/plain; version=0.0.4"
    )


@dataclass(frozen=True)
class _Studies(Collector):
    overviews: Sequence[Overview]

    def collect(self) -> list[GaugeMetricFamily]:
        gauges = {name: GaugeMetricFamily(f"fewlabels_{name}", text) for name, text in GAUGES.items()}
        for overview in self.overviews:
            # Two groups may be worded alike, and Prometheus refuses a series that comes twice.
            samples = {(name, tuple(labels.items())): value for name, labels, value in _samples(overview)}
            for (name, labels), value in samples.items():
                if value is not None:
                    gauge = gauges[name]
                    gauge.add_sample(
                        gauge.name, {"study_id": overview.study.id, **dict(labels)}, float(value)
                    )
        return list(gauges.values())


def _samples(overview: Overview) -> Iterator[Sample]:
    study, digest, (_, first) = overview.study, overview.digest, overview.responses[0]
    yield "study_spent_rows", {}, first.spent
    yield "study_budget_rows", {}, study.budget
    yield "study_spent_cost", {}, first.cost_spent
    yield "study_budget_cost", {}, study.cost_budget
    yield "study_revision", {}, study.revision
    yield "study_changed_timestamp_seconds", {}, overview.changed_at.timestamp()
    for response, (family, progress) in zip(study.standing_responses, overview.responses, strict=True):
        whose = {"response": response.name} if study.has_several else {}
        described = {"name": study.name, "family": family, "response": response.name}
        yield "study_info", described | {"estimator": response.estimator, "variance": response.variance}, 1
        for status in STATUSES:
            yield "study_rows", {"status": status} | whose, getattr(progress, status)
        if digest and (fit := digest.fits.get(response.name)):
            yield from ((name, labels | whose, value) for name, labels, value in _fit_samples(fit))
    if digest:
        yield "figures_revision", {}, digest.revision
        for answer in digest.answers:
            yield from _answer_samples(answer)


def _answer_samples(answer: AnswerDigest) -> Iterator[Sample]:
    which = {"question": answer.question}
    for item in answer.items:
        labels = which | {name: text for name, text in (("group", item.group), ("term", item.term)) if text}
        for figure in ("estimate", "ci_low", "ci_high", "margin"):
            yield f"answer_{figure}", labels, getattr(item, figure)
    yield "question_margin", which, answer.widest_margin
    yield "question_target_margin", which, answer.target_margin
    yield "question_equivalent_random_rows", which, answer.equivalent_random_rows
    yield "question_warnings", which, answer.warnings


def _fit_samples(fit: FitDigest) -> Iterator[Sample]:
    for labels, estimate, std_error in fit.coefficients:
        yield "coefficient_estimate", labels, estimate
        yield "coefficient_std_error", labels, std_error
    yield "fit_warnings", {}, len(fit.warnings)
    for code in fit.warnings:
        yield "fit_warning", {"code": code}, 1
    yield "model_check_p_value", {}, fit.check_p_value
    yield "model_check_fired", {}, fit.check_fired
