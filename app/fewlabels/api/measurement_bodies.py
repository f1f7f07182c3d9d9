"""One route takes measurements as strict JSON or as any file. Tell which came."""

from codecs import BOM_UTF8
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import Request
from fastapi.exceptions import RequestValidationError
from pydantic import ValidationError
from starlette.concurrency import run_in_threadpool

from fewlabels.api.bodies import capped, parse_json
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
# A larger body is parsed off the event loop.
SMALL_BYTES = 2**16


@asynccontextmanager
async def received_measurements(
    request: Request,
) -> AsyncIterator[tuple[NewMeasurements | ReceivedFile, bytes | ReceivedFile]]:
    """What was sent, and the content by which a retry is known."""
    body = capped(request, "max_bytes")
    head = bytearray(await anext(body))
    if not is_multipart(request) and head.removeprefix(BOM_UTF8).lstrip().startswith(b"{"):
        async for part in body:
            head += part
            check_limit(
                "a body's bytes", len(head), request.state.context.settings.max_json_bytes, "max_json_bytes"
            )
        text = bytes(head)
        if (
            sent := _strict(request, text)
            if len(text) < SMALL_BYTES
            else await run_in_threadpool(_strict, request, text)
        ):
            yield sent, text
            return
    async with received_file(request, _rejoined(bytes(head), body)) as file:
        yield file, file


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
