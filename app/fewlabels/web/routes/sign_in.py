"""Trade a token for a cookie, and give the cookie up."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse

from fewlabels.api.credentials import COOKIE, csrf_token, presented_secret, refuse_cross_site, set_cookie
from fewlabels.api.dependencies import TheContext
from fewlabels.api.routing import GuardedRoute, needs
from fewlabels.service.access.tokens import identify

router = APIRouter(route_class=GuardedRoute, include_in_schema=False)


@router.post("/sign-in", openapi_extra=needs(None))
def sign_in(request: Request, context: TheContext, remember: bool = False) -> Response:
    """The token comes in the Authorization header, so that a stranger's body is never read."""
    refuse_cross_site(context, request)
    secret = presented_secret(request) or ""
    caller = identify(context, secret)
    answer = {"csrf_token": csrf_token(secret), "person": caller.name if caller else ""}
    response = JSONResponse(answer, headers={"Cache-Control": "no-store"})
    if caller:
        set_cookie(request, response, secret, remember=remember)
    return response


@router.post("/sign-out", openapi_extra=needs(None))
def sign_out(request: Request, context: TheContext) -> Response:
    refuse_cross_site(context, request)
    response = Response(status_code=204)
    response.delete_cookie(COOKIE, httponly=True)
    return response
