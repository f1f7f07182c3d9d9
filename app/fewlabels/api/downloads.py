"""Answers that are files."""

import os
from functools import partial
from pathlib import PurePath
from typing import IO, Any

from fastapi import Response
from fastapi.responses import StreamingResponse
from starlette.types import Receive, Scope, Send

from fewlabels.api.uploads import BINARY
from fewlabels.schemas.base import Page, Request, SheetFormat
from fewlabels.schemas.batches import Batch, Claim
from fewlabels.service.base.context import MEMORY_BYTES, Context
from fewlabels.service.batches.items import FreshBatch, whole_json
from fewlabels.service.datasets.files import Download
from fewlabels.tables import content_disposition

MEDIA_TYPES = {"csv": "text/csv", "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"}
MEDIA_TYPES |= {"json": "application/json", "xml": "application/xml"}
PART_BYTES = 2**19
SHEET: dict[int | str, dict[str, Any]] = {
    200: {
        "description": "The table, in the format asked for.",
        "content": {
            MEDIA_TYPES["csv"]: {"schema": {"type": "string"}},
            MEDIA_TYPES["xlsx"]: {"schema": BINARY},
        },
    }
}


class SheetOptions(Request):
    format: SheetFormat = "csv"
    """`xlsx` keeps ids as text in a spreadsheet."""


def attachment(download: Download) -> Response:
    media_type = MEDIA_TYPES[PurePath(download.name).suffix.removeprefix(".")]
    return file_response(
        download.content, media_type, {"Content-Disposition": content_disposition(download.name)}
    )


def items_response(
    context: Context, answer: FreshBatch | Batch | Claim | Page[Claim], status: int = 200
) -> Response:
    """With the covariates of its items put in."""
    return file_response(whole_json(context, answer), status=status)


def file_response(
    file: IO[bytes],
    media_type: str = "application/json",
    headers: dict[str, str] | None = None,
    status: int = 200,
) -> Response:
    """Sends the rest of the file and closes it. A slow reader of a large one holds next to no memory."""
    start = file.tell()
    size = file.seek(0, os.SEEK_END) - start
    file.seek(start)
    if size > MEMORY_BYTES:
        return _Streamed(file, status, {**(headers or {}), "Content-Length": str(size)}, media_type)
    with file:
        return Response(file.read(), status, headers, media_type)


class _Streamed(StreamingResponse):
    def __init__(self, file: IO[bytes], status: int, headers: dict[str, str], media_type: str) -> None:
        super().__init__(iter(partial(file.read, PART_BYTES), b""), status, headers, media_type)
        self._file = file

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        with self._file:
            await super().__call__(scope, receive, send)
