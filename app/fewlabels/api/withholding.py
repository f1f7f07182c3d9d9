"""Hold a JSON answer to what its caller may see."""

from fastapi import Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse
from pydantic_core import from_json, to_json

from fewlabels.service.sight.withholding import withheld


async def within_sight(request: Request, response: Response) -> Response:
    state = request.state
    if response.media_type != "application/json" or not state.withholds:
        return response
    if isinstance(response, StreamingResponse):
        body = b"".join([part async for part in response.body_iterator])  # type: ignore[misc]
    elif not (body := bytes(response.body)):
        return response
    body = await run_in_threadpool(
        lambda: to_json(withheld(state.context, state.caller, state.sight, from_json(body)))
    )
    headers = {name: value for name, value in response.headers.items() if name != "content-length"}
    return Response(body, response.status_code, headers)
