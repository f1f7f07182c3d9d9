"""Every route names the role it needs, and is guarded before a byte of its body is read."""

import traceback
from collections.abc import Callable, Coroutine
from typing import Any, get_args

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse
from fastapi.routing import APIRoute
from pydantic import BaseModel
from pydantic_core import from_json, to_json

from fewlabels.api.bodies import with_json_body
from fewlabels.api.credentials import admit
from fewlabels.api.problems import problem_response
from fewlabels.schemas.base import Role
from fewlabels.service.base.errors import Refusal
from fewlabels.service.sight.sight import is_restricted, sight_for
from fewlabels.service.sight.withholding import withheld

Handler = Callable[[Request], Coroutine[Any, Any, Response]]

# What any route that reads a registered dataset can meet.
READS_ROWS = ("source_changed", "cluster_unavailable")


def needs(
    role: Role | None, *problems: str, narrows: bool = False, blind: bool = False, **openapi: Any
) -> dict[str, Any]:
    """A route's `openapi_extra`.

    `role` None is public. `problems` are the codes it can give beyond those of every route. A listing that
    `narrows` itself to the caller's study is open to tokens that are limited to one. A study with second
    readings closes a viewer's route to its technicians, unless it keeps them `blind` by what it answers.
    """
    access = {"x-role": role or "public", "x-narrows": narrows, "x-blind": blind or role != "viewer"}
    return {**access, "x-problems": problems, **openapi}


class GuardedRoute(APIRoute):
    async def explain(self, request: Request, error: Exception) -> Response:
        return await problem_response(request, error)

    def get_route_handler(self) -> Handler:
        handle = super().get_route_handler()
        access = self.openapi_extra or {}
        role, narrows = access["x-role"], access["x-narrows"]
        shape = self.body_field and _shape_in(self.body_field.field_info.annotation)

        def let_in(request: Request) -> None:
            state, target = request.state, request.path_params
            state.caller = admit(state.context, request, role, None if narrows else target)
            state.sight = sight = sight_for(state.context, state.caller, target)
            state.withholds = bool(sight.hidden) if sight else is_restricted(state.caller)
            if sight and not access["x-blind"] and "study_id" in target:
                sight.refuse_blind()

        async def guarded(request: Request) -> Response:
            try:
                request.state.withholds = False
                if role != "public":
                    await run_in_threadpool(let_in, request)
                if request.scope["query_string"] and not self.dependant.query_params:
                    raise Refusal("invalid_request", "This route takes no query parameters.")
                if not shape:
                    return await within_sight(request, await handle(request))
                async with with_json_body(request, shape) as checked:
                    return await within_sight(request, await handle(checked))
            except Exception as error:
                _let_go(error)
                return await self.explain(request, error)

        return guarded


def _shape_in(annotation: Any) -> type[BaseModel]:
    """A body that may be left out is a union with None."""
    return (get_args(annotation) or [annotation])[0]


def _let_go(error: BaseException | None) -> None:
    """An error from a thread lies in a cycle, and would keep all that its frames held until a collection."""
    while error is not None:
        traceback.clear_frames(error.__traceback__)
        error = error.__context__


def new_router(tag: str, prefix: str = "/v1") -> APIRouter:
    return APIRouter(
        prefix=prefix,
        tags=[tag],
        route_class=GuardedRoute,
        generate_unique_id_function=lambda route: route.name,
    )


async def within_sight(request: Request, response: Response) -> Response:
    """Hold a JSON answer to what its caller may see."""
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
