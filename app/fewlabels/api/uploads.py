"""Stream an uploaded file to scratch space: the raw body, or the multipart field `file`.

Measurements may come as strict JSON instead, on the same route.
"""

import re
from codecs import BOM_UTF8
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from os import fsdecode
from pathlib import Path
from threading import Event
from typing import Any

import anyio
from fastapi import Request
from fastapi.concurrency import run_in_threadpool
from fastapi.exceptions import RequestValidationError
from pydantic import ValidationError
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import Field, File, FormParser, parse_options_header

from fewlabels.api.bodies import capped, parse_json, whole_body
from fewlabels.api.lanes import turn_if_large
from fewlabels.schemas.measurements import NewMeasurements
from fewlabels.service.base.errors import Refusal
from fewlabels.service.datasets.files import ReceivedFile, scratch_file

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
MEASUREMENTS_BODY = {
    "required": True,
    "content": {
        "application/json": {"schema": {"$ref": "#/components/schemas/NewMeasurements"}},
        "multipart/form-data": FILE_CONTENT["multipart/form-data"],
        "application/octet-stream": FILE_CONTENT["application/octet-stream"]
        | {"example": "id,value\nA-17,3.2\n"},
    },
}
# A smaller body is parsed sooner than a thread is found for it.
SMALL_BYTES = 2**16
BLOCK = 250
NAMES_THE_LIST = re.compile(rb'"measurements"\s*:')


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


@asynccontextmanager
async def received_measurements(
    request: Request,
) -> AsyncIterator[tuple[NewMeasurements | ReceivedFile, bytes | ReceivedFile]]:
    """What was sent, and the content by which a retry is known."""
    body = capped(request, "max_bytes")
    head = await anext(body)
    parts = _rejoined(head, body)
    if is_multipart(request) or not head.removeprefix(BOM_UTF8).lstrip().startswith(b"{"):
        async with (
            received_file(request, parts) as file,
            turn_if_large(request, "large posts", file.path.stat().st_size),
        ):
            yield file, file
        return
    async with whole_body(request, capped(request, "max_json_bytes", parts), "large posts") as text:
        parse = partial(_strict, request, text)
        if sent := parse() if len(text) < SMALL_BYTES else await run_in_threadpool(parse):
            yield sent, text
            return
        async with received_file(request, _rejoined(text, body)) as file:
            yield file, file


def _strict(request: Request, text: bytes) -> NewMeasurements | None:
    """None for other JSON, such as JSON Lines, which the file reader takes."""
    is_declared = request.headers.get("content-type", "").partition(";")[0] == "application/json"
    if not (is_declared or NAMES_THE_LIST.search(text)):
        return None
    try:
        parsed = parse_json(text, NewMeasurements, request.state.context.settings)
    except Refusal as refusal:
        if refusal.code == "malformed_request":
            return None
        raise
    return _validated(parsed) if is_declared or "measurements" in parsed else None


def _validated(parsed: dict[str, Any]) -> NewMeasurements:
    """In blocks, so that a refusal has the first faults of a long list without the cost of them all."""
    sent, valid = parsed.get("measurements"), []
    for first in range(0, len(sent) if isinstance(sent, list) and sent else 1, BLOCK):
        block = {"measurements": sent[first : first + BLOCK]} if isinstance(sent, list) else {}
        try:
            valid += NewMeasurements.model_validate(parsed | block).measurements
        except ValidationError as error:
            faults = error.errors()
            places = ([step + first if type(step) is int else step for step in one["loc"]] for one in faults)
            raise RequestValidationError(
                [{**one, "loc": ("body", *place)} for one, place in zip(faults, places, strict=True)]
            ) from None
    return NewMeasurements.model_construct(measurements=valid)


async def _rejoined(head: bytes, rest: AsyncIterator[bytes]) -> AsyncIterator[bytes]:
    yield head
    async for part in rest:
        yield part
