"""Stream an uploaded file to scratch space: the raw body, or the multipart field `file`."""

import hashlib
import os
from asyncio import create_task, gather, wrap_future
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager, nullcontext
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from fastapi import Request
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import MultipartParser, parse_options_header
from starlette.concurrency import run_in_threadpool

from fewlabels.api.bodies import capped
from fewlabels.api.lanes import in_lane, turn_if_free
from fewlabels.service.base.errors import Refusal
from fewlabels.service.datasets.received_files import ReceivedFile, scratch_file
from fewlabels.tables import Arrival

T = TypeVar("T")

WRITE_BYTES = 4 * 2**20
EARLY_BYTES = 32 * 2**20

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
    parts, field = _contents(request, body)
    async with _scratch_path(request) as path:
        await _write(parts, path)
        yield ReceivedFile(path, field.filename if field else None)


async def read_as_it_arrives(request: Request, work: Callable[[ReceivedFile], T]) -> T:
    """Run `work` in the lane of uploads. For a large file it starts with the first block.

    That is for one file at a time, so that slow senders cannot fill the lane.
    """
    size = int(request.headers.get("content-length", 0))
    with turn_if_free(request, "arrivals") if size >= EARLY_BYTES else nullcontext(False) as has_turn:
        if has_turn:
            async with _scratch_path(request) as path:
                arrival = Arrival(size, is_hashed="idempotency-key" in request.headers)
                return await _write_and_read(request, path, arrival, work)
    async with received_file(request) as file:
        return await in_lane(request, "uploads", partial(work, file))


def digest_of(file: ReceivedFile) -> bytes:
    if file.arrival:
        return file.arrival.digest()
    with file.path.open("rb") as contents:
        return hashlib.file_digest(contents, "sha256").digest()


async def _write_and_read(
    request: Request, path: Path, arrival: Arrival, work: Callable[[ReceivedFile], T]
) -> T:
    parts, field = _contents(request)

    def read() -> T:
        arrival.wait_for_start()  # A form has named its file by then.
        return work(ReceivedFile(path, field.filename if field else None, arrival))

    reading = create_task(in_lane(request, "uploads", read))
    try:
        await _write(parts, path, arrival)
    except BaseException:
        arrival.end(is_whole=False)
        # So that it has withdrawn its chunks before the answer.
        await gather(reading, return_exceptions=True)
        raise
    arrival.end(is_whole=True)
    return await reading


@asynccontextmanager
async def _scratch_path(request: Request) -> AsyncIterator[Path]:
    scratch = scratch_file(request.state.context)
    path = await run_in_threadpool(scratch.__enter__)
    try:
        yield path
    finally:
        await run_in_threadpool(scratch.__exit__, None, None, None)


def _contents(
    request: Request, body: AsyncIterator[bytes] | None = None
) -> tuple[AsyncIterator[bytes], "FileField | None"]:
    body = body or capped(request, "max_bytes")
    field = FileField(request.headers["content-type"]) if is_multipart(request) else None
    return field.contents(body) if field else body, field


async def _write(parts: AsyncIterator[bytes], path: Path, arrival: Arrival | None = None) -> None:
    """One block is written while the next arrives."""

    def write(block: list[bytes]) -> None:
        file.writelines(block)
        file.flush()
        if arrival:
            arrival.add(block)

    def write_through(block: list[bytes]) -> None:
        """Left to the system, the whole file might be flushed at once, with commits queued behind it."""
        write(block)
        os.fsync(file.fileno())

    with path.open("wb") as file, ThreadPoolExecutor(1) as writer:
        waiting: list[bytes] = []
        size, written = 0, None
        async for part in parts:
            waiting.append(part)
            size += len(part)
            if size >= WRITE_BYTES:
                before, written = written, writer.submit(write_through, waiting)
                waiting, size = [], 0
                if before:
                    await wrap_future(before)
        if written:
            await wrap_future(written)
        write(waiting)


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
