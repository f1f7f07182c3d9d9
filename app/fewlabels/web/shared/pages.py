"""What all pages share: the API's guard, the templates, and the headers that confine a browser."""

from typing import Any
from urllib.parse import urlencode

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from fewlabels.api.credentials import cookie_of
from fewlabels.api.problems import PAGE_CHALLENGE, problem_for
from fewlabels.api.routing import GuardedRoute, Handler
from fewlabels.glm.families import family_of
from fewlabels.pool.catalogue import entry_of, measure_of
from fewlabels.schemas.base import Window
from fewlabels.schemas.studies import Study
from fewlabels.service.base.callers import LOCAL, Caller
from fewlabels.service.sight.withholding import withheld
from fewlabels.web.shared.readings import as_read, choices
from fewlabels.web.shared.wording import FILTERS, GLOBALS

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


def tabs_for(caller: Caller, study: Study) -> list[tuple[str, str]]:
    """The pages of a study that a person is offered: each name with the end of its address."""
    if caller.is_blind_in(study):
        return [("Bench", "/bench")]
    offered = {
        ("Overview", ""): True,
        ("Bench", "/bench"): caller.has_role("technician"),
        ("Agreement", "/agreement"): study.second_share is not None,
        ("Model", "/model"): caller.has_role("admin") or not caller.is_limited_in(study),
        ("History", "/history"): True,
    }
    return [tab for tab, is_offered in offered.items() if is_offered]


templates = Environment(
    loader=PackageLoader("fewlabels", "web"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
templates.filters.update(FILTERS, as_read=as_read)
templates.globals.update(
    GLOBALS, family_of=family_of, entry_of=entry_of, measure_of=measure_of, choices=choices, tabs_for=tabs_for
)


def render(request: Request, template: str, /, status: int = 200, **values: Any) -> Response:
    caller = getattr(request.state, "caller", None)
    if getattr(state := request.state, "withholds", False):
        values = {
            name: withheld(state.context, state.caller, state.sight, one) for name, one in values.items()
        }
    html = templates.get_template(template).render(
        request=request,
        caller=caller,
        is_admin=bool(caller and caller.has_role("admin")),
        is_technician=bool(caller and caller.has_role("technician")),
        signed_in=bool(cookie_of(request)) and caller not in (None, LOCAL),
        **values,
    )
    return HTMLResponse(html, status, HEADERS)


def problem_page(request: Request, error: Exception) -> Response:
    problem = problem_for(request, error)
    if problem.status != 401:
        return render(request, "shared/templates/problem.html", problem.status, problem=problem)
    # Signing in at the address asked for needs no redirect, and so no check of where that leads.
    response = render(request, "shared/templates/sign_in.html", 401)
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


def page_router() -> APIRouter:
    return APIRouter(route_class=PageRoute, include_in_schema=False)
