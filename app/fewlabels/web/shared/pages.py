"""What all pages share: the API's guard, the templates, and the headers that confine a browser."""

from collections.abc import Callable
from inspect import getmembers, isfunction
from typing import Annotated, Any, TypeVar
from urllib.parse import urlencode

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from fewlabels import figures
from fewlabels.api.credentials import cookie_of
from fewlabels.api.problems import PAGE_CHALLENGE, problem_for
from fewlabels.api.routing import GuardedRoute, Handler, needs
from fewlabels.glm.families import family_of
from fewlabels.pool.catalogue import CATALOGUE, entry_of, measure_of
from fewlabels.regression.estimators import ESTIMATORS
from fewlabels.sampling.methods import METHODS
from fewlabels.schemas.base import Role, Window
from fewlabels.service.base.callers import LOCAL, Caller
from fewlabels.service.base.context import Context
from fewlabels.service.sight.withholding import withheld
from fewlabels.solving.subject import WHOLE_POOL
from fewlabels.web.shared import study_words, wording

F = TypeVar("F", bound=Callable[..., Any])

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
HEADERS = {
    "Content-Security-Policy": POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}
# For lists that a lab never makes long enough to need paging.
ALL = Window(limit=10_000)


templates = Environment(
    loader=PackageLoader("fewlabels", "web"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
HELPERS = {
    name: function
    for module in (figures, wording, study_words)
    for name, function in getmembers(module, isfunction)
    if function.__module__ == module.__name__
}
templates.filters.update(HELPERS)
templates.globals.update(HELPERS, family_of=family_of, entry_of=entry_of, measure_of=measure_of)
templates.globals.update(CATALOGUE=CATALOGUE, ESTIMATORS=ESTIMATORS, METHODS=METHODS, WHOLE_POOL=WHOLE_POOL)
# Every template has these files' macros, and each file those of the files before it.
for name in ("widgets", "fields", "files", "studies"):
    macros = vars(templates.get_template(f"shared/templates/{name}.html").module)
    templates.globals.update({name: one for name, one in macros.items() if not name.startswith("_")})


class Visit:
    """A request for a page."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.context: Context = request.state.context
        # A public page and an error may have none.
        self.caller: Caller = getattr(request.state, "caller", None)  # type: ignore[assignment]

    def show(self, template: str, /, status: int = 200, **values: Any) -> Response:
        caller, state = self.caller, self.request.state
        if getattr(state, "withholds", False):
            values = {name: withheld(self.context, caller, state.sight, one) for name, one in values.items()}
        html = templates.get_template(template).render(
            request=self.request,
            caller=caller,
            is_admin=bool(caller and caller.has_role("admin")),
            is_technician=bool(caller and caller.has_role("technician")),
            signed_in=bool(cookie_of(self.request)) and caller not in (None, LOCAL),
            **values,
        )
        return HTMLResponse(html, status, HEADERS)


async def _visit(request: Request) -> Visit:
    return Visit(request)


TheVisit = Annotated[Visit, Depends(_visit)]


def problem_page(request: Request, error: Exception) -> Response:
    problem = problem_for(request, error)
    if problem.status != 401:
        return Visit(request).show("shared/templates/problem.html", problem.status, problem=problem)
    # Signing in at the address asked for needs no redirect, and so no check of where that leads.
    response = Visit(request).show("shared/templates/sign_in.html", 401)
    response.headers["WWW-Authenticate"] = PAGE_CHALLENGE
    return response


class PageRoute(GuardedRoute):
    async def explain(self, request: Request, error: Exception) -> Response:
        return problem_page(request, error)

    def get_route_handler(self) -> Handler:
        handle = super().get_route_handler()
        known = {
            name
            for parameter in self.dependant.query_params
            for name in getattr(parameter.field_info.annotation, "model_fields", [parameter.alias])
        }

        async def without_strays(request: Request) -> Response:
            """Mail and chat programs add parameters to a link. The API still refuses a misspelt one."""
            kept = urlencode([pair for pair in request.query_params.multi_items() if pair[0] in known])
            return await handle(Request({**request.scope, "query_string": kept.encode()}, request.receive))

        return without_strays


router = APIRouter(route_class=PageRoute, include_in_schema=False)


def page(path: str, role: Role | None, method: str = "GET", **access: Any) -> Callable[[F], F]:
    """Adds a page, or something that its script asks for."""
    status = 204 if method == "DELETE" else None
    return router.api_route(path, methods=[method], status_code=status, openapi_extra=needs(role, **access))
