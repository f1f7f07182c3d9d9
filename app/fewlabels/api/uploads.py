"""Stream an uploaded file to scratch space: the raw body, or the multipart field `file`."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from os import fsdecode
from pathlib import Path
from threading import Event
from typing import Any

import anyio
from fastapi import Request
from fastapi.concurrency import run_in_threadpool
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import Field, File, FormParser, parse_options_header

from fewlabels.api.bodies import capped
from fewlabels.service.base.errors import Refusal
from fewlabels.service.datasets.received_files import ReceivedFile, scratch_file

BINARY = {"type": "string", "format": "binary"}
FILE_CONTENT: dict[str, dict[str, Any]] = {
    "multipart/form-data": {
        "schema": {"type": "object", "required": ["file"], "properties": {"file": BINARY}}
    },
    "application/octet-stream": {
        "schema": BINARY,
        "example": "id,dose,solvent\nA-1,0.5,water\nA-2,1.5,MeOH\n",
    },
}


def is_multipart(request: Request) -> bool:
    return request.headers.get("content-type", "").lower().startswith("multipart/form-data")


@asynccontextmanager
async def received_file(
    request: Request, body: AsyncIterator[bytes] | None = None
) -> AsyncIterator[ReceivedFile]:
    """`body` stands in for the request's stream when some of that has been read already."""
    body = body or capped(request, "max_bytes")
    scratch = scratch_file(request.state.context)
    path = await run_in_threadpool(scratch.__enter__)
    try:
        yield await (_from_form(request, body, path) if is_multipart(request) else _from_body(body, path))
    finally:
        await run_in_threadpool(scratch.__exit__, None, None, None)


async def _from_body(body: AsyncIterator[bytes], path: Path) -> ReceivedFile:
    async with await anyio.open_file(path, "wb") as file:
        async for part in body:
            await file.write(part)
    return ReceivedFile(path)


async def _from_form(request: Request, body: AsyncIterator[bytes], path: Path) -> ReceivedFile:
    """Starlette's parser would spool to the system's temporary folder, which may be small or in memory."""
    received: list[ReceivedFile] = []

    def keep(field: Field | File) -> None:
        if (name := (field.field_name or b"").decode(errors="replace")) != "file" or received:
            raise Refusal(
                "invalid_request",
                f"The form has an extra field {name!r}. Send only `file`, and put options in the query.",
            )
        if isinstance(field, Field):
            path.write_bytes(field.value or b"")
            received.append(ReceivedFile(path))
            return
        if field.in_memory:
            field.flush_to_disk()
        field.close()
        Path(fsdecode(field.actual_file_name or b"")).replace(path)
        received.append(ReceivedFile(path, (field.file_name or b"").decode(errors="replace")[:500] or None))

    ended, boundary = Event(), parse_options_header(request.headers["content-type"])[1].get(b"boundary")
    most = request.state.context.settings.max_json_bytes
    config = {"UPLOAD_DIR": str(path.parent), "UPLOAD_DELETE_TMP": False, "MAX_FIELD_SIZE": most}
    try:
        parser = FormParser("multipart/form-data", keep, keep, ended.set, boundary, config=config)
        async for part in body:
            await run_in_threadpool(parser.write, part)
    except FormParserError as error:
        raise Refusal("malformed_request", f"The multipart body cannot be parsed: {error}") from None
    if not (ended.is_set() and received):
        raise Refusal("malformed_request", "The multipart body is cut short, or has no field named `file`.")
    return received[0]
