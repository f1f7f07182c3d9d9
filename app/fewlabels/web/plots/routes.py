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
from fewlabels.service.fits.fits import fitted, typical_steps
from fewlabels.service.records.studies import study_now
from fewlabels.web.plots.effects import Effect, effect_plot
from fewlabels.web.shared.pages import templates

router = new_router("dashboards")

SVG = "image/svg+xml"
LONGEST_NAME = 40
DARK_MARKS = (files("fewlabels.web") / "plots/marks.css").read_text(encoding="utf-8")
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
    study = study_now(context, study_id)
    found = fitted(context, study, options)
    steps = typical_steps(context, study_id, found.revision, options.response)
    plot = effect_plot(_shortened(found.response), found, steps)
    svg = templates.get_template("plots/coefficients.svg").render(
        title=_shortened(study.name, 90),
        fit=found.fit,
        plot=plot,
        name_of=_name,
        shortened=_shortened,
        style=DARK_MARKS,
    )
    headers = {"Content-Security-Policy": POLICY, "X-Content-Type-Options": "nosniff"}
    return Response(svg, headers=headers, media_type=SVG)


def _shortened(name: str, longest: int = LONGEST_NAME) -> str:
    """Cut in the middle, since levels differ at the end. XML cannot hold control characters."""
    name = "".join(mark if mark.isprintable() else " " for mark in name)
    return name if len(name) <= longest else f"{name[: longest // 2 - 1]}…{name[-(longest // 2) :]}"


def _name(effect: Effect) -> str:
    """The factors of an interaction share the room, so that none is lost in the middle."""
    if len(effect.name) <= LONGEST_NAME or len(effect.parts) < 2:
        return _shortened(effect.name)
    room = max(4, LONGEST_NAME // len(effect.parts) - 2)
    return _shortened(" × ".join(_shortened(part, room) for part in effect.parts))
