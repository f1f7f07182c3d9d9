"""Stream an uploaded file to scratch space: the raw body, or the multipart field `file`."""

import hashlib
from asyncio import wrap_future
from collections.abc import AsyncIterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path
from typing import Any

from fastapi import Request
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import MultipartParser, parse_options_header
from starlette.concurrency import run_in_threadpool

from fewlabels.api.bodies import capped
from fewlabels.service.base.errors import Refusal
from fewlabels.service.datasets.received_files import ReceivedFile, scratch_file

WRITE_BYTES = 4 * 2**20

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
    field = FileField(request.headers["content-type"]) if is_multipart(request) else None
    scratch = scratch_file(request.state.context)
    async with AsyncExitStack() as stack:
        path = await run_in_threadpool(scratch.__enter__)
        stack.push_async_callback(run_in_threadpool, scratch.__exit__, None, None, None)
        await _write(field.contents(body) if field else body, path)
        yield ReceivedFile(path, field.filename if field else None)


def digest_of(file: ReceivedFile) -> bytes:
    with file.path.open("rb") as contents:
        return hashlib.file_digest(contents, "sha256").digest()


async def _write(parts: AsyncIterator[bytes], path: Path) -> None:
    """One block is written while the next arrives."""
    with path.open("wb") as file, ThreadPoolExecutor(1) as writer:
        waiting: list[bytes] = []
        size, written = 0, None
        async for part in parts:
            waiting.append(part)
            size += len(part)
            if size >= WRITE_BYTES:
                before, written = written, writer.submit(file.writelines, waiting)
                waiting, size = [], 0
                if before:
                    await wrap_future(before)
        if written:
            await wrap_future(written)
        file.writelines(waiting)


class FileField:
    """Starlette's form parser would spool the whole body to a temporary file first."""

    def __init__(self, content_type: str) -> None:
        self.filename: str | None = None
        self._parts: list[bytes] = []
        self._headers: dict[bytes, bytes] = {}
        self._name = self._value = b""
        self._fields = 0
        self._ended = False
        self._boundary = parse_options_header(content_type)[1].get(b"boundary", b"")

    async def contents(self, body: AsyncIterator[bytes]) -> AsyncIterator[bytes]:
        callbacks: Any = {name: getattr(self, name) for name in dir(self) if name.startswith("on_")}
        try:
            parser = MultipartParser(self._boundary, callbacks)
            async for part in body:
                parser.write(part)
                yield b"".join(self._parts)
                self._parts.clear()
        except FormParserError as error:
            raise Refusal("malformed_request", f"The multipart body cannot be parsed: {error}.") from None
        if not (self._ended and self._fields):
            raise Refusal(
                "malformed_request", "The multipart body is cut short, or has no field named `file`."
            )

    def on_header_field(self, data: bytes, start: int, end: int) -> None:
        self._name += data[start:end]

    def on_header_value(self, data: bytes, start: int, end: int) -> None:
        self._value += data[start:end]

    def on_header_end(self) -> None:
        self._headers[self._name.lower()] = self._value
        self._name = self._value = b""

    def on_headers_finished(self) -> None:
        _, options = parse_options_header(self._headers.pop(b"content-disposition", b""))
        self._fields += 1
        if (name := options.get(b"name", b"").decode(errors="replace")) != "file" or self._fields > 1:
            raise Refusal(
                "invalid_request",
                f"The form has an extra field {name!r}. Send only `file`, and put options in the query.",
            )
        self.filename = options.get(b"filename", b"").decode(errors="replace")[:500] or None

    def on_part_data(self, data: bytes, start: int, end: int) -> None:
        self._parts.append(data[start:end])

    def on_end(self) -> None:
        self._ended = True
