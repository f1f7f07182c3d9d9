"""The front page, and the files that every page loads."""

import mimetypes

from fastapi import Request, Response
from starlette.staticfiles import StaticFiles

from fewlabels.api.dependencies import TheCaller, TheContext
from fewlabels.api.routing import needs
from fewlabels.schemas.studies import StudyWindow
from fewlabels.service.datasets.datasets import list_datasets
from fewlabels.service.studies.finding import list_studies
from fewlabels.web.pages import ALL, page_router, render

router = page_router()

FILES = StaticFiles(packages=[("fewlabels.web", "static")])
# The Windows registry may call a script plain text, which a browser then refuses to run.
mimetypes.add_type("text/javascript", ".js")


@router.get("/", openapi_extra=needs("viewer", narrows=True))
def home_page(request: Request, context: TheContext, caller: TheCaller) -> Response:
    return render(
        request,
        "home.html",
        studies=list_studies(context, caller, StudyWindow(limit=ALL.limit)).items[::-1],
        datasets=[] if caller.study_id else list_datasets(context, ALL).items[::-1],
    )


@router.get("/static/{name}", openapi_extra=needs(None))
async def static_file(request: Request, name: str) -> Response:
    response = await FILES.get_response(name, request.scope)
    # Checked by ETag at each use, so that an upgrade never meets an old script.
    response.headers["Cache-Control"] = "no-cache"
    return response
