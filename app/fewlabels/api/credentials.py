"""Who sent a request, and from where: this machine, a proxy, or another site's page."""

import base64
from collections.abc import Collection, Mapping
from ipaddress import ip_address
from urllib.parse import urlsplit

from fastapi import Request, Response

from fewlabels.schemas.base import Role
from fewlabels.service.access.sign_ins import LIFETIME, is_key_of, signed_in_as
from fewlabels.service.access.tokens import identify
from fewlabels.service.base.callers import LOCAL, Caller, authorize
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal

SAFE_METHODS = ("GET", "HEAD")
CSRF_HEADER = "X-CSRF-Token"
PROXY_HEADERS = ("forwarded", "x-forwarded-for", "x-forwarded-host", "x-forwarded-proto", "x-real-ip", "via")


def admit(context: Context, request: Request, role: Role, target: Mapping[str, str] | None) -> Caller:
    """The caller, if they may go on. Only the headers are read."""
    in_header, cookie = presented_secret(request), cookie_of(request)
    caller = signed_in_as(context, cookie) if cookie and not in_header else identify(context, in_header)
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


def cookie_name(request: Request) -> str:
    """The servers of one host share a browser's cookies, so each port has a name of its own."""
    port = request.headers.get("host", "").rpartition(":")[2]
    return f"fewlabels_{port}" if port.isascii() and port.isdigit() else "fewlabels"


def cookie_of(request: Request) -> str:
    return request.cookies.get(cookie_name(request), "")


def set_cookie(request: Request, response: Response, cookie: str, *, remember: bool) -> None:
    # The browser's Origin tells of TLS even behind a proxy that does not.
    schemes = (request.url.scheme, request.headers.get("x-forwarded-proto"), request.headers.get("origin"))
    response.set_cookie(
        cookie_name(request),
        cookie,
        max_age=int(LIFETIME.total_seconds()) if remember else None,
        secure=any(scheme and scheme.startswith("https") for scheme in schemes),
        httponly=True,
        samesite="lax",
    )


def is_from_page(request: Request) -> bool:
    """Whether one of this server's pages sent the request, or its user followed a link."""
    headers = request.headers
    referring_host = headers.get("referer", "").partition("://")[2].partition("/")[0]
    return (
        cookie_name(request) in request.cookies
        or CSRF_HEADER in headers
        or headers.get("sec-fetch-site") == "same-origin"
        or referring_host in (headers.get("host"), headers.get("x-forwarded-host"))
    )


def _scheme(request: Request) -> str:
    return request.headers.get("authorization", "").partition(" ")[0].lower()


def _require_csrf_token(request: Request) -> None:
    if not is_key_of(cookie_of(request), request.headers.get(CSRF_HEADER, "")):
        # Not `forbidden`: it is what an open page meets after a sign-in in another tab.
        raise Refusal("unauthorized", f"The {CSRF_HEADER} header does not match the cookie. Sign in again.")


def is_loopback(host: str) -> bool:
    try:
        address = ip_address(host)
    except ValueError:
        return host.lower() == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def is_cross_site(request: Request, allowed_origins: Collection[str]) -> bool:
    origin = request.headers.get("origin")
    if origin in allowed_origins:
        return False
    # The browser's own word holds behind any proxy, but is not sent to plain-HTTP hosts on a network.
    if site := request.headers.get("sec-fetch-site"):
        return site not in ("same-origin", "none")
    hosts = (request.headers.get("host"), request.headers.get("x-forwarded-host"))
    return origin is not None and origin.partition("://")[2] not in hosts


def require_own_machine(request: Request, allowed_origins: Collection[str]) -> None:
    """For a server that has no token yet, and so trusts whoever reaches it."""
    if request.client is None or not is_loopback(request.client.host):
        cause = "comes from another machine"
    elif any(name in request.headers for name in PROXY_HEADERS):
        cause = "came through a proxy"
    elif not is_loopback(_host_name(request)):
        cause = "names another Host"
    elif is_cross_site(request, allowed_origins):
        cause = "comes from another site's page"
    else:
        return
    raise Refusal(
        "forbidden",
        f"This request {cause}. Until a token exists the server answers its own machine only: "
        "type its address into the browser, where People makes tokens, or run `fewlabels token create`.",
    )


def _host_name(request: Request) -> str:
    try:
        return urlsplit(f"//{request.headers.get('host', '')}").hostname or ""
    except ValueError:
        return ""
