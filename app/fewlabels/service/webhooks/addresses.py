"""Where a webhook may lead. It must be no way into the server's own network."""

import socket
from collections.abc import Sequence
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address

import httpx

from fewlabels.service.base.errors import Refusal

# Its last 32 bits are an IPv4 address, which a gateway connects to.
NAT64 = IPv6Network("64:ff9b::/96")


def resolve(host: str) -> list[str]:
    return [str(found[4][0]) for found in socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)]


def checked_addresses(url: str, allowed: Sequence[IPv4Network | IPv6Network]) -> list[str]:
    """Connect to these and not to the name, since a second lookup could give another answer."""
    try:
        parts = httpx.URL(url)
        is_fit = parts.scheme in ("http", "https") and parts.host and not parts.userinfo
    except (httpx.InvalidURL, ValueError):
        is_fit = False
    if not is_fit or not 0 < (parts.port if parts.port is not None else 80) < 2**16:
        raise _refusal("The url must be http:// or https:// and a host, with no user name or password.")
    try:
        addresses = list(dict.fromkeys(resolve(parts.raw_host.decode())))
    except (OSError, ValueError):
        raise _refusal(f"The host {parts.host!r} was not found. Check its spelling.") from None
    for address in map(_unwrapped, addresses):
        if not (_is_public(address) or any(address in network for network in allowed)):
            raise _refusal(
                f"The host {parts.host!r} has the address {address}, which is not public. The server's "
                "operator can allow it in FEWLABELS_WEBHOOK_NETWORKS."
            )
    return addresses


def _unwrapped(text: str) -> IPv4Address | IPv6Address:
    if isinstance(address := ip_address(text), IPv4Address):
        return address
    if address in NAT64:
        return IPv4Address(address.packed[-4:])
    return address.ipv4_mapped or address.sixtofour or address


def _is_public(address: IPv4Address | IPv6Address) -> bool:
    is_local = isinstance(address, IPv6Address) and address.is_site_local
    return address.is_global and not (address.is_multicast or address.is_reserved or is_local)


def _refusal(text: str) -> Refusal:
    return Refusal("invalid_request", text, fields=["url"])
