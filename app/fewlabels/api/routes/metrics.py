"""The route that Prometheus scrapes."""

from fastapi import Response

from fewlabels.api.dependencies import TheCaller, TheContext
from fewlabels.api.exposition import exposition
from fewlabels.api.routing import needs, new_router
from fewlabels.service.fits.dashboard_tables import list_overviews

router = new_router("dashboards", prefix="")

GAUGES = {
    "description": "Prometheus's text format.",
    "content": {"text/plain": {"schema": {"type": "string"}}},
}


@router.get(
    "/metrics", response_class=Response, responses={200: GAUGES}, openapi_extra=needs("viewer", narrows=True)
)
def get_metrics(context: TheContext, caller: TheCaller) -> Response:
    """The progress, coefficients and warnings of every study that the token may see."""
    return Response(exposition(list_overviews(context, caller)), media_type="text/plain; version=0.0.4")
