"""What every request passes through. One that a stopping server cuts short is told why, and tidies up."""

import asyncio

from fastapi import Request
from starlette.datastructures import MutableHeaders
from starlette.routing import Match
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from fewlabels.api.problems import problem_response
from fewlabels.service.base.errors import Refusal

CLEARING_SECONDS = 3
STOPPED = (
    "The server stopped before this request was done. Send it again when the server is back; "
    "with the same Idempotency-Key nothing is stored twice."
)
METHODS = ("GET", "POST", "PUT", "PATCH", "DELETE")


class Stopping:
    """uvicorn cancels the requests that outlast its grace, and ends the process without waiting for them."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app
        self._requests: set[asyncio.Future[None]] = set()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            await self._serve(scope, receive, send)
            return

        async def after_the_requests() -> Message:
            message = await receive()
            if message["type"] == "lifespan.shutdown" and self._requests:
                await asyncio.wait(self._requests, timeout=CLEARING_SECONDS)
            return message

        await self.app(scope, after_the_requests, send)

    async def _serve(self, scope: Scope, receive: Receive, send: Send) -> None:
        has_answered = False

        async def answer(message: Message) -> None:
            nonlocal has_answered
            has_answered = True
            await send(message)

        self._requests.add(done := asyncio.get_running_loop().create_future())
        try:
            await self.app(scope, receive, answer)
        except asyncio.CancelledError:
            if has_answered:
                raise
            response = await problem_response(Request(scope), Refusal("busy", STOPPED))
            await response(scope, receive, send)
        finally:
            self._requests.remove(done)
            done.set_result(None)


class Methods:
    """What RFC 9110 asks and FastAPI leaves out: HEAD wherever there is GET, and every method in `Allow`."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        is_head = scope["method"] == "HEAD"

        async def answer(message: Message) -> None:
            starts = message["type"] == "http.response.start"
            if starts and message["status"] == 405:
                MutableHeaders(scope=message)["Allow"] = ", ".join(_allowed(scope))
            if starts or not is_head:
                await send(message)
            if starts and is_head:
                # At once, since an event stream has no end to wait for.
                await send({"type": "http.response.body"})

        await self.app({**scope, "method": "GET" if is_head else scope["method"]}, receive, answer)


def _allowed(scope: Scope) -> list[str]:
    methods = [
        method
        for method in METHODS
        if any(route.matches({**scope, "method": method})[0] == Match.FULL for route in scope["app"].routes)
    ]
    return sorted(methods + ["HEAD"] * ("GET" in methods))
