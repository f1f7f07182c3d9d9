"""What one process takes in at once, which bounds its memory. A request that waits here holds no thread."""

from asyncio import get_running_loop
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager, contextmanager
from typing import TypeVar

from anyio import CapacityLimiter, to_thread
from fastapi import Request, Response

from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.settings import Settings

T = TypeVar("T")

WIDTHS = {
    "uploads": 2,
    "arrivals": 1,
    "sheets": 4,
    "draws": 4,
    "large posts": 1,
    "large bodies": 1,
    "readers": 2,
    "answers": 1,
}
# Parsed and checked, a body takes up to a hundred times its size.
LARGE_BYTES = 2**18
# Beside those that run heavy work or wait for it, so that a post always finds one.
LIGHT_THREADS = 80
GAP_SECONDS = 0.003


def open_lanes(settings: Settings) -> dict[str, CapacityLimiter]:
    """Call this in the event loop that will serve."""
    threads = LIGHT_THREADS + settings.max_running + settings.max_waiting
    to_thread.current_default_thread_limiter().total_tokens = threads
    return {lane: CapacityLimiter(width) for lane, width in WIDTHS.items()}


async def in_lane(request: Request, lane: str, work: Callable[[], T]) -> T:
    """Run slow work on the threads of a lane, so that no post queues behind it."""
    return await to_thread.run_sync(work, limiter=_limiter(request, lane))


async def in_turn(request: Request, work: Callable[[], T]) -> T:
    """Readers come in a few at a time. A post then shares the interpreter with those, not with a crowd."""
    limiter = request.state.lanes["readers"] if request.method == "GET" else None
    return await to_thread.run_sync(work, limiter=limiter)


async def spaced_out(request: Request, response: Response) -> Response:
    """Large answers that are ready together leave one at a time, with other requests served in between."""
    if len(getattr(response, "body", b"")) > LARGE_BYTES:
        await request.state.lanes["answers"].acquire_on_behalf_of(turn := object())
        get_running_loop().call_later(GAP_SECONDS, request.state.lanes["answers"].release_on_behalf_of, turn)
    return response


@asynccontextmanager
async def turn_if_large(request: Request, lane: str, size: int) -> AsyncIterator[None]:
    if size <= LARGE_BYTES:
        yield
        return
    async with _limiter(request, lane):
        yield


@contextmanager
def turn_if_free(request: Request, lane: str) -> Iterator[bool]:
    limiter: CapacityLimiter = request.state.lanes[lane]
    if not limiter.available_tokens:
        yield False
        return
    limiter.acquire_nowait()
    try:
        yield True
    finally:
        limiter.release()


def _limiter(request: Request, lane: str) -> CapacityLimiter:
    limiter: CapacityLimiter = request.state.lanes[lane]
    if limiter.statistics().tasks_waiting >= request.state.context.settings.max_waiting:
        raise Refusal(
            "busy", "Too many requests of this kind are waiting. Nothing was stored; send it again shortly."
        )
    return limiter
