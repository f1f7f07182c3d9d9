"""The whole server: the API and the pages."""

import gc
import mimetypes
import sys
from importlib import import_module
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.responses import RedirectResponse
from starlette.exceptions import HTTPException
from starlette.staticfiles import StaticFiles

from fewlabels.api.app import create_api
from fewlabels.api.problems import problem_response
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.settings import Settings
from fewlabels.web.people import sign_in
from fewlabels.web.plots import routes as plots
from fewlabels.web.report import routes as report
from fewlabels.web.shared import pages

FILES = StaticFiles(packages=[("fewlabels", "web")])
# The Windows registry may call a script plain text, which a browser then refuses to run.
mimetypes.add_type("text/javascript", ".js")
# Each adds its pages to `pages.router`.
for file in sorted(Path(__file__).parent.glob("*/routes.py")):
    import_module(f"fewlabels.web.{file.parent.name}.routes")


@pages.page("/static/{name:path}", None)
async def static_file(request: Request, name: str) -> Response:
    # Code and templates lie in the same folders.
    if not name.endswith((".js", ".css", "/icon.svg")):
        raise HTTPException(404)
    response = await FILES.get_response(name, request.scope)
    # Checked by ETag at each use, so that an upgrade never meets an old script.
    response.headers["Cache-Control"] = "no-cache"
    return response


@pages.page("/docs", None)
def reference() -> Response:
    return RedirectResponse("/openapi.json")


def create_app(settings: Settings) -> FastAPI:
    app = create_api(settings)
    for module in (pages, sign_in, plots, report):
        app.include_router(module.router)
    app.add_exception_handler(HTTPException, _no_such_route)
    return app


def create_server_app() -> FastAPI:
    """For a process that does nothing else, with its settings in the environment."""
    app = create_app(Settings())
    # Or each full collection would walk every imported object, and pause a request while it does.
    gc.freeze()
    # Nor should it walk the rows of a large request again and again while they are made.
    gc.set_threshold(20_000)
    # A post gives up the interpreter at dozens of system calls, and then waits this long for it.
    sys.setswitchinterval(0.0005)
    return app


async def _no_such_route(request: Request, error: Exception) -> Response:
    if "text/html" not in request.headers.get("accept", "") or request.url.path.startswith("/v1/"):
        return await problem_response(request, error)
    refusal = Refusal("not_found", "No page has this address. Check it for a typing mistake.")
    return pages.problem_page(request, refusal)
