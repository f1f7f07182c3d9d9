"""Where a request comes from: this machine, a proxy, or another site's page."""

from collections.abc import Collection
from ipaddress import ip_address
from urllib.parse import urlsplit

from fastapi import Request

from fewlabels.service.base.errors import Refusal

PROXY_HEADERS = ("forwarded", "x-forwarded-for", "x-forwarded-host", "x-forwarded-proto", "x-real-ip", "via")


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
