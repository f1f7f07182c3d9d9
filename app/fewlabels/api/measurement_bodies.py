"""One route takes measurements as strict JSON or as any file. Tell which came."""

import re
from codecs import BOM_UTF8
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from fastapi import Request
from fastapi.exceptions import RequestValidationError
from pydantic import ValidationError

from fewlabels.api.bodies import capped, parse_json, whole_body
from fewlabels.api.lanes import in_lane, turn_if_large
from fewlabels.api.uploads import FILE_CONTENT, is_multipart, received_file
from fewlabels.schemas.measurements import NewMeasurements
from fewlabels.service.base.errors import Refusal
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
BLOCK = 250
NAMES_THE_LIST = re.compile(rb'"measurements"\s*:')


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
