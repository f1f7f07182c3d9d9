"""The coefficient plot as a file, for other people's dashboards."""

from base64 import b64encode
from hashlib import sha256
from importlib.resources import files
from typing import Annotated

from fastapi import Query, Request, Response

from fewlabels.api.dependencies import StudyId, TheContext
from fewlabels.api.etags import UNCHANGED, IfNoneMatch, unless_unchanged
from fewlabels.api.routing import needs, new_router
from fewlabels.schemas.fits import FitOptions
from fewlabels.service.base.context import Context
from fewlabels.service.fits.fits import get_fit, typical_steps
from fewlabels.service.studies.studies import get_study
from fewlabels.web.plots.coefficients import coefficient_plot, shortened
from fewlabels.web.shared.pages import templates

router = new_router("dashboards")

SVG = "image/svg+xml"
DARK_MARKS = (files("fewlabels.web") / "shared/styles/marks.css").read_text(encoding="utf-8")
POLICY = f"default-src 'none'; style-src 'sha256-{b64encode(sha256(DARK_MARKS.encode()).digest()).decode()}'"


@router.get(
    "/studies/{study_id}/coefficients.svg",
    response_class=Response,
    responses={
        200: {"description": "The plot.", "content": {SVG: {"schema": {"type": "string"}}}},
        **UNCHANGED,
    },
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
    return unless_unchanged(request, study_id, lambda: _plot(context, study_id, options))


def _plot(context: Context, study_id: str, options: FitOptions) -> Response:
    study, fit = get_study(context, study_id, options.response), get_fit(context, study_id, options)
    plot = coefficient_plot(study, fit, typical_steps(context, study_id, fit.revision, options.response))
    svg = templates.get_template("plots/standalone.svg").render(
        title=shortened(study.name, 90), fit=fit, plot=plot, style=DARK_MARKS
    )
    headers = {"Content-Security-Policy": POLICY, "X-Content-Type-Options": "nosniff"}
    return Response(svg, headers=headers, media_type=SVG)
