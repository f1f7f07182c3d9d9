"""One route takes measurements as strict JSON or as any file. Tell which came."""

from codecs import BOM_UTF8
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import Request
from fastapi.exceptions import RequestValidationError
from pydantic import ValidationError

from fewlabels.api.bodies import capped, parse_json, whole_body
from fewlabels.api.lanes import in_lane, turn_if_large
from fewlabels.api.uploads import FILE_CONTENT, is_multipart, received_file
from fewlabels.schemas.measurements import NewMeasurements
from fewlabels.service.base.errors import Refusal, check_limit
from fewlabels.service.datasets.received_files import ReceivedFile

MEASUREMENTS_BODY = {
    "required": True,
    "content": {
        "application/json": {"schema": {"$ref": "#/components/schemas/NewMeasurements"}},
        "multipart/form-data": FILE_CONTENT["multipart/form-data"],
        "application/octet-stream": FILE_CONTENT["application/octet-stream"]
        | {"example": "id,value\nA-17,3.2\n"},
    },
}
# A larger body is parsed and stored in the lane of sheets.
SMALL_BYTES = 2**16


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
    async with whole_body(request, _within_json_limit(request, parts), "large posts") as text:
        small = len(text) < SMALL_BYTES
        if (
            sent := _strict(request, text)
            if small
            else await in_lane(request, "sheets", lambda: _strict(request, text))
        ):
            yield sent, text
            return
        async with received_file(request, _rejoined(text, body)) as file:
            yield file, file


async def _within_json_limit(request: Request, parts: AsyncIterator[bytes]) -> AsyncIterator[bytes]:
    limit, size = request.state.context.settings.max_json_bytes, 0
    async for part in parts:
        size += len(part)
        check_limit("a body's bytes", size, limit, "max_json_bytes")
        yield part


def _strict(request: Request, text: bytes) -> NewMeasurements | None:
    """None for other JSON, such as JSON Lines, which the file reader takes."""
    try:
        parsed = parse_json(text, request.state.context.settings)
    except Refusal:
        return None
    if (
        "measurements" not in parsed
        and request.headers.get("content-type", "").partition(";")[0] != "application/json"
    ):
        return None
    try:
        return NewMeasurements.model_validate(parsed)
    except ValidationError as error:
        raise RequestValidationError(
            [{**one, "loc": ("body", *one["loc"])} for one in error.errors()]
        ) from None


async def _rejoined(head: bytes, rest: AsyncIterator[bytes]) -> AsyncIterator[bytes]:
    yield head
    async for part in rest:
        yield part
