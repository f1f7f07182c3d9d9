"""What one process takes in at once, which bounds its memory. A request that waits here holds no thread."""

from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import TypeVar

from anyio import CapacityLimiter, to_thread
from fastapi import Request

from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.settings import Settings

T = TypeVar("T")

# Posts have lanes of their own (`sheets` and `large posts`), so that none queues behind other work.
WIDTHS = {"uploads": 2, "sheets": 4, "large posts": 1, "large bodies": 1}
# Parsed and checked, a body takes up to a hundred times its size.
LARGE_BYTES = 2**18
# Beside those that run heavy work or wait for it, so that a post always finds one.
LIGHT_THREADS = 80


def open_lanes(settings: Settings) -> dict[str, CapacityLimiter]:
    """Call this in the event loop that will serve."""
    threads = LIGHT_THREADS + settings.max_running + settings.max_waiting
    to_thread.current_default_thread_limiter().total_tokens = threads
    return {lane: CapacityLimiter(width) for lane, width in WIDTHS.items()}


async def in_lane(request: Request, lane: str, work: Callable[[], T]) -> T:
    """Run slow work on the threads of a lane, so that no post queues behind it."""
    return await to_thread.run_sync(work, limiter=_limiter(request, lane))


@asynccontextmanager
async def turn_if_large(request: Request, lane: str, size: int) -> AsyncIterator[None]:
    if size <= LARGE_BYTES:
        yield
        return
    async with _limiter(request, lane):
        yield


def _limiter(request: Request, lane: str) -> CapacityLimiter:
    limiter: CapacityLimiter = request.state.lanes[lane]
    if limiter.statistics().tasks_waiting >= request.state.context.settings.max_waiting:
        raise Refusal(
            "busy", "Too many requests of this kind are waiting. Nothing was stored; send it again shortly."
        )
    return limiter
