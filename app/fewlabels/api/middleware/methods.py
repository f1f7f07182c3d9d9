"""What RFC 9110 asks and FastAPI leaves out: HEAD wherever there is GET, and every method in `Allow`."""

from starlette.datastructures import MutableHeaders
from starlette.routing import Match
from starlette.types import ASGIApp, Message, Receive, Scope, Send

METHODS = ("GET", "POST", "PUT", "PATCH", "DELETE")


class Methods:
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
