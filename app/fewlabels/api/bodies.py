"""Read a request's body within its limits, whatever Content-Type it claims."""

from codecs import BOM_UTF8
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from tempfile import SpooledTemporaryFile
from typing import Any

from fastapi import Request
from pydantic import BaseModel
from pydantic_core import from_json
from starlette.types import Message

from fewlabels.api.body_limits import check_body
from fewlabels.api.lanes import LARGE_BYTES, turn_if_large
from fewlabels.service.base.errors import Refusal, check_limit
from fewlabels.service.base.settings import Settings
from fewlabels.tables import check_json_depth


async def capped(
    request: Request, setting: str, parts: AsyncIterator[bytes] | None = None
) -> AsyncIterator[bytes]:
    limit = getattr(request.state.context.settings, setting)
    check_limit("a body's bytes", int(request.headers.get("content-length", 0)), limit, setting)
    received = 0
    async for part in parts or request.stream():
        received += len(part)
        check_limit("a body's bytes", received, limit, setting)
        yield part


def parse_json(body: bytes, shape: type[BaseModel], settings: Settings) -> Any:
    check_body(body, shape, settings)
    check_json_depth(body, settings.max_json_depth)
    try:
        return from_json(body.removeprefix(BOM_UTF8))
    except ValueError as error:
        raise Refusal("malformed_request", f"The body is not valid JSON: {error}.") from None


@asynccontextmanager
async def whole_body(request: Request, parts: AsyncIterator[bytes], lane: str) -> AsyncIterator[bytes]:
    """A large one waits on disk for its turn in the lane, which it has until the block ends."""
    folder = request.state.context.scratch_dir
    with SpooledTemporaryFile(LARGE_BYTES, dir=folder) as spool:
        async for part in parts:
            if spool.tell() <= LARGE_BYTES < spool.tell() + len(part):
                folder.mkdir(parents=True, exist_ok=True)
            spool.write(part)
        async with turn_if_large(request, lane, spool.tell()):
            spool.seek(0)
            yield spool.read()


@asynccontextmanager
async def with_json_body(request: Request, shape: type[BaseModel]) -> AsyncIterator[Request]:
    """The same request, checked and labelled as JSON: `curl -d` calls it a form."""
    settings = request.state.context.settings
    async with whole_body(request, capped(request, "max_json_bytes"), "large bodies") as body:
        check_limit("a body's values", body.count(b","), settings.max_cells, "max_cells")
        parse_json(body or b"{}", shape, settings)

        async def receive() -> Message:
            return {"type": "http.request", "body": body or b"{}"}

        headers = [header for header in request.scope["headers"] if header[0] != b"content-type"]
        yield Request(
            {**request.scope, "headers": [*headers, (b"content-type", b"application/json")]}, receive
        )
