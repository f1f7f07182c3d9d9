"""Read a request's body within its limits, whatever Content-Type it claims."""

from codecs import BOM_UTF8
from collections.abc import AsyncIterator
from typing import Any

from fastapi import Request
from pydantic_core import from_json
from starlette.types import Message

from fewlabels.service.base.errors import Refusal, check_limit
from fewlabels.service.base.settings import Settings
from fewlabels.tables import check_json_depth


async def capped(request: Request, setting: str) -> AsyncIterator[bytes]:
    limit = getattr(request.state.context.settings, setting)
    check_limit("a body's bytes", int(request.headers.get("content-length", 0)), limit, setting)
    received = 0
    async for part in request.stream():
        received += len(part)
        check_limit("a body's bytes", received, limit, setting)
        yield part


def parse_json(body: bytes, settings: Settings) -> Any:
    check_json_depth(body, settings.max_json_depth)
    try:
        return from_json(body.removeprefix(BOM_UTF8))
    except ValueError as error:
        raise Refusal("malformed_request", f"The body is not valid JSON: {error}.") from None


async def with_json_body(request: Request) -> Request:
    """The same request, checked and labelled as JSON: `curl -d` calls it a form."""
    body = b"".join([part async for part in capped(request, "max_json_bytes")]) or b"{}"
    parse_json(body, request.state.context.settings)

    async def receive() -> Message:
        return {"type": "http.request", "body": body}

    headers = [header for header in request.scope["headers"] if header[0] != b"content-type"]
    return Request({**request.scope, "headers": [*headers, (b"content-type", b"application/json")]}, receive)
