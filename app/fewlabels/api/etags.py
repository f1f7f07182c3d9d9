"""Answers that stay the same until their study changes, and need not be made twice."""

import hashlib
from collections.abc import Callable
from typing import Annotated, Any

from fastapi import Header, Request, Response

from fewlabels.release import RELEASE
from fewlabels.service.studies.history import last_change

# For a route's OpenAPI description; `unless_unchanged` reads the header itself.
IfNoneMatch = Annotated[
    str | None, Header(alias="If-None-Match", description="The `ETag` of an earlier answer.")
]
UNCHANGED: dict[int | str, dict[str, Any]] = {
    304: {"description": "The study has not changed since the answer with that `ETag`."}
}


def unless_unchanged(request: Request, study_id: str, respond: Callable[[], Response]) -> Response:
    """A 304 costs one read by primary key. Call this from a thread."""
    # Read before the answer is made, so a tag is never newer than its answer. The change's time tells
    # it from one that had the same number before a restore.
    change = last_change(request.state.context, study_id)
    state = (RELEASE, change.model_dump_json(), request.scope["path"], request.scope["query_string"])
    tag = f'"{hashlib.sha256(ascii(state).encode()).hexdigest()[:32]}"'
    # A proxy that compresses makes tags weak.
    known = [one.strip().removeprefix("W/") for one in request.headers.get("if-none-match", "").split(",")]
    response = Response(status_code=304) if tag in known or known == ["*"] else respond()
    response.headers.update({"ETag": tag, "Cache-Control": "private, no-cache"})
    return response
