"""What route functions ask for."""

import hashlib
from dataclasses import replace
from typing import Annotated, TypeVar

from fastapi import Depends, Header, Path, Query, Request

from fewlabels.schemas.base import Page, Window
from fewlabels.schemas.base import Request as Shape
from fewlabels.schemas.fits import FitOptions, WhichResponse
from fewlabels.service.base.callers import Attempt, Caller
from fewlabels.service.base.context import Context
from fewlabels.service.datasets.files import ReceivedFile

T = TypeVar("T")

DatasetId = Annotated[str, Path(description="The dataset's id.", examples=["ds_5f0c2a9e41b7d386"])]
StudyId = Annotated[str, Path(description="The study's id.", examples=["st_9b1e77c0d2a45f18"])]
BatchId = Annotated[str, Path(description="The batch's id.", examples=["ba_3c8d10f6e97a2b54"])]
ClaimId = Annotated[str, Path(description="The claim's id.", examples=["cl_e24a6b9f07c1d853"])]
DrawId = Annotated[str, Path(description="The draw's id.", examples=["dr_71f5c3a80d9e46b2"])]
Paging = Annotated[Window, Query()]
OfResponse = Annotated[WhichResponse, Query()]
WhichFit = Annotated[FitOptions, Query()]
IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        min_length=1,
        max_length=255,
        description="Any text unique to this request. A retry gets the first answer and does nothing.",
    ),
]


class Deletion(Shape):
    confirm: bool = False
    """Needed when measurements would be deleted."""


def with_attempt(request: Request, key: str | None, content: bytes | ReceivedFile) -> Caller:
    """The caller, with what tells a retry from another request under the same key."""
    caller: Caller = request.state.caller
    if key is None:
        return caller
    asked = (request.scope["path"], sorted(request.query_params.multi_items()), prefers_async(request))
    if isinstance(content, ReceivedFile):
        with content.path.open("rb") as file:
            content = hashlib.file_digest(file, "sha256").digest()
    fingerprint = hashlib.sha256(ascii(asked).encode() + content).hexdigest()
    subject_id = request.path_params.get("study_id") or request.path_params.get("dataset_id")
    return replace(caller, attempt=Attempt(key, fingerprint, subject_id))


def prefers_async(request: Request) -> bool:
    return "respond-async" in request.headers.get("prefer", "").lower()


async def _context(request: Request) -> Context:
    return request.state.context


async def _caller(request: Request) -> Caller:
    return request.state.caller


async def _retrying_caller(request: Request, key: IdempotencyKey = None) -> Caller:
    return with_attempt(request, key, await request.body())


TheContext = Annotated[Context, Depends(_context)]
TheCaller = Annotated[Caller, Depends(_caller)]
RetryingCaller = Annotated[Caller, Depends(_retrying_caller)]


def linked(request: Request, window: Window, page: Page[T]) -> Page[T]:
    following = window.offset + window.limit
    if following >= page.total:
        return page
    query = request.url.include_query_params(offset=following).query
    return page.model_copy(update={"next": f"{request.scope['path']}?{query}"})
