"""An answer's plot and the coefficient plot as files, for other people's dashboards."""

from base64 import b64encode
from hashlib import sha256
from importlib.resources import files
from typing import Annotated, Any

from fastapi import Query, Request, Response

from fewlabels.api.dependencies import StudyId, TheCaller, TheContext
from fewlabels.api.etags import UNCHANGED, IfNoneMatch, unless_unchanged
from fewlabels.api.routes.questions import QuestionName
from fewlabels.api.routing import READS_ROWS, needs, new_router
from fewlabels.schemas.fits import FitOptions
from fewlabels.schemas.questions import AnswerOptions
from fewlabels.service.base.context import Context
from fewlabels.service.fits.answers.questions import get_answer
from fewlabels.service.fits.fits import fitted, typical_steps
from fewlabels.service.records.studies import study_now
from fewlabels.web.plots.effects import effect_plot
from fewlabels.web.plots.sheets import Sheet, answer_sheet, fit_sheet, shortened
from fewlabels.web.shared.pages import templates

router = new_router("dashboards")

SVG = "image/svg+xml"
DARK_MARKS = (files("fewlabels.web") / "plots/marks.css").read_text(encoding="utf-8")
POLICY = f"default-src 'none'; style-src 'sha256-{b64encode(sha256(DARK_MARKS.encode()).digest()).decode()}'"
PLOT: dict[int | str, dict[str, Any]] = {
    200: {"description": "The plot.", "content": {SVG: {"schema": {"type": "string"}}}},
    **UNCHANGED,
}


@router.get(
    "/studies/{study_id}/questions/{name}/answer.svg",
    response_class=Response,
    responses=PLOT,
    openapi_extra=needs("viewer", *READS_ROWS),
)
def get_answer_plot(
    request: Request,
    context: TheContext,
    caller: TheCaller,
    study_id: StudyId,
    name: QuestionName,
    options: Annotated[AnswerOptions, Query()],
    _: IfNoneMatch = None,
) -> Response:
    """A question's estimates and their intervals as an image that needs no other file."""
    return unless_unchanged(
        request, study_id, lambda: _drawn(answer_sheet(get_answer(context, caller, study_id, name, options)))
    )


@router.get(
    "/studies/{study_id}/coefficients.svg",
    response_class=Response,
    responses=PLOT,
    openapi_extra=needs("viewer", "too_few_measurements", "fit_failed"),
)
def get_coefficient_plot(
    request: Request,
    context: TheContext,
    study_id: StudyId,
    options: Annotated[FitOptions, Query()],
    _: IfNoneMatch = None,
) -> Response:
    """The coefficients and their intervals as an image that needs no other file."""
    return unless_unchanged(request, study_id, lambda: _drawn(_coefficients(context, study_id, options)))


def _coefficients(context: Context, study_id: str, options: FitOptions) -> Sheet:
    study = study_now(context, study_id)
    found = fitted(context, study, options)
    steps = typical_steps(context, study_id, found.revision, options.response)
    return fit_sheet(study.name, found.fit, effect_plot(shortened(found.response), found, steps))


def _drawn(sheet: Sheet) -> Response:
    svg = templates.get_template("plots/intervals.svg").render(
        sheet=sheet, shortened=shortened, style=DARK_MARKS
    )
    headers = {"Content-Security-Policy": POLICY, "X-Content-Type-Options": "nosniff"}
    return Response(svg, headers=headers, media_type=SVG)
