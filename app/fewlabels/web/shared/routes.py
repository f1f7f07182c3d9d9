"""The files that pages load, and the way to the API's reference."""

import mimetypes

from fastapi import HTTPException, Request, Response
from fastapi.responses import RedirectResponse
from starlette.staticfiles import StaticFiles

from fewlabels.api.routing import needs
from fewlabels.web.shared.pages import page_router

router = page_router()

FILES = StaticFiles(packages=[("fewlabels", "web")])
# The Windows registry may call a script plain text, which a browser then refuses to run.
mimetypes.add_type("text/javascript", ".js")


@router.get("/static/{name:path}", openapi_extra=needs(None))
async def static_file(request: Request, name: str) -> Response:
    # Code and templates lie in the same folders.
    if not name.endswith((".js", ".css", "/icon.svg")):
        raise HTTPException(404)
    response = await FILES.get_response(name, request.scope)
    # Checked by ETag at each use, so that an upgrade never meets an old script.
    response.headers["Cache-Control"] = "no-cache"
    return response


@router.get("/docs", openapi_extra=needs(None))
def reference() -> Response:
    return RedirectResponse("/openapi.json")
