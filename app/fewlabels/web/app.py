"""The whole server: the API and the pages."""

import gc
import sys

from fastapi import FastAPI, Request, Response
from starlette.exceptions import HTTPException

from fewlabels.api.app import create_api
from fewlabels.api.problems import problem_response
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.settings import Settings
from fewlabels.web.agreement import routes as agreement
from fewlabels.web.answers import routes as answers
from fewlabels.web.batch import routes as batch
from fewlabels.web.bench import routes as bench
from fewlabels.web.dataset import routes as dataset
from fewlabels.web.deletion import routes as deletion
from fewlabels.web.history import routes as history
from fewlabels.web.home import routes as home
from fewlabels.web.model import routes as model
from fewlabels.web.people import routes as people
from fewlabels.web.people import sign_in
from fewlabels.web.plots import routes as plots
from fewlabels.web.report import routes as report
from fewlabels.web.shared import routes as shared
from fewlabels.web.shared.pages import problem_page
from fewlabels.web.study import routes as study

PAGES = (shared, home, people, sign_in, dataset, model, study, answers, batch, bench, history, agreement)
ROUTERS = [module.router for module in (*PAGES, deletion, plots, report)]


def create_app(settings: Settings) -> FastAPI:
    app = create_api(settings)
    for router in ROUTERS:
        app.include_router(router)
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
    return problem_page(
        request, Refusal("not_found", "No page has this address. Check it for a typing mistake.")
    )
