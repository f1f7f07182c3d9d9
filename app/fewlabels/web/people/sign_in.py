"""Trade a token for a cookie, and give the cookie up."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse

from fewlabels.api.credentials import cookie_name, cookie_of, presented_secret, refuse_cross_site, set_cookie
from fewlabels.api.dependencies import TheContext
from fewlabels.api.routing import GuardedRoute, needs
from fewlabels.service.access.sign_ins import end_sign_in, start_sign_in
from fewlabels.service.access.tokens import identify

router = APIRouter(route_class=GuardedRoute, include_in_schema=False)

# A browser that was signed in to 1.3.0 has the token itself in this, and sends it to every port.
TOKEN_COOKIE = "fewlabels_token"


@router.post("/sign-in", openapi_extra=needs(None))
def sign_in(request: Request, context: TheContext, remember: bool = False) -> Response:
    """The token comes in the Authorization header, so that a stranger's body is never read."""
    refuse_cross_site(context, request)
    secret = presented_secret(request) or ""
    if not (caller := identify(context, secret)):
        return JSONResponse({"csrf_token": "", "person": ""})
    end_sign_in(context, cookie_of(request))
    cookie, key = start_sign_in(context, secret)
    response = JSONResponse({"csrf_token": key, "person": caller.name}, headers={"Cache-Control": "no-store"})
    set_cookie(request, response, cookie, remember=remember)
    if TOKEN_COOKIE in request.cookies:
        response.delete_cookie(TOKEN_COOKIE, httponly=True)
    return response


@router.post("/sign-out", openapi_extra=needs(None))
def sign_out(request: Request, context: TheContext) -> Response:
    refuse_cross_site(context, request)
    end_sign_in(context, cookie_of(request))
    response = Response(status_code=204)
    response.delete_cookie(cookie_name(request), httponly=True)
    return response
