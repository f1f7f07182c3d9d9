"""Who sent a request."""

import base64
import hmac
from collections.abc import Mapping
from urllib.parse import quote, unquote

from fastapi import Request, Response

from fewlabels.api.origins import is_cross_site, require_own_machine
from fewlabels.schemas.base import Role
from fewlabels.service.access.tokens import identify
from fewlabels.service.base.callers import LOCAL, Caller, authorize
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal

SAFE_METHODS = ("GET", "HEAD")
# The cookie holds the token itself, so a sign-in needs no stored state and ends when its token is revoked.
COOKIE = "fewlabels_token"
CSRF_HEADER = "X-CSRF-Token"
REMEMBERED_SECONDS = 30 * 86_400


def admit(context: Context, request: Request, role: Role, target: Mapping[str, str] | None) -> Caller:
    """The caller, if they may go on. Only the headers are read."""
    in_header = presented_secret(request)
    caller = identify(context, in_header or cookie_secret(request))
    if caller is None:
        require_own_machine(request, context.settings.cors_origins)
        return LOCAL
    if request.method not in SAFE_METHODS:
        # A browser never adds a Bearer token by itself, so the page that sent one knew it.
        if not ("*" in context.settings.cors_origins and _scheme(request) == "bearer"):
            refuse_cross_site(context, request)
        if not in_header:
            _require_csrf_token(request)
    authorize(context, caller, role, target)
    return caller


def refuse_cross_site(context: Context, request: Request) -> None:
    """A browser adds a remembered Basic password to any site's request."""
    if is_cross_site(request, context.settings.cors_origins):
        raise Refusal(
            "forbidden",
            "This request comes from a site that FEWLABELS_CORS_ORIGINS does not name. "
            "A * there admits only requests with `Authorization: Bearer`.",
        )


def presented_secret(request: Request) -> str | None:
    scheme, value = _scheme(request), request.headers.get("authorization", "").partition(" ")[2]
    if scheme == "bearer":
        return value.strip()
    if scheme == "basic":
        try:
            return base64.b64decode(value).decode().partition(":")[2]
        except ValueError:
            return None
    return None


def cookie_secret(request: Request) -> str:
    return unquote(request.cookies.get(COOKIE, ""))


def set_cookie(request: Request, response: Response, secret: str, *, remember: bool) -> None:
    # The browser's Origin tells of TLS even behind a proxy that does not.
    schemes = (request.url.scheme, request.headers.get("x-forwarded-proto"), request.headers.get("origin"))
    response.set_cookie(
        COOKIE,
        quote(secret, safe=""),
        max_age=REMEMBERED_SECONDS if remember else None,
        secure=any(scheme and scheme.startswith("https") for scheme in schemes),
        httponly=True,
        samesite="lax",
    )


def csrf_token(secret: str) -> str:
    """What a page proves itself with: only this server's own pages can read it."""
    return hmac.new(secret.encode(errors="replace"), b"csrf", "sha256").hexdigest()


def is_from_page(request: Request) -> bool:
    """Whether one of this server's pages sent the request, or its user followed a link."""
    headers = request.headers
    referring_host = headers.get("referer", "").partition("://")[2].partition("/")[0]
    return (
        COOKIE in request.cookies
        or CSRF_HEADER in headers
        or headers.get("sec-fetch-site") == "same-origin"
        or referring_host in (headers.get("host"), headers.get("x-forwarded-host"))
    )


def _scheme(request: Request) -> str:
    return request.headers.get("authorization", "").partition(" ")[0].lower()


def _require_csrf_token(request: Request) -> None:
    sent = request.headers.get(CSRF_HEADER, "")
    if not hmac.compare_digest(sent.encode(), csrf_token(cookie_secret(request)).encode()):
        # Not `forbidden`: it is what an open page meets after a sign-in in another tab.
        raise Refusal("unauthorized", f"The {CSRF_HEADER} header does not match the cookie. Sign in again.")
