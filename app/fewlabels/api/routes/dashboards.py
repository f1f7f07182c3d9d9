"""Routes for dashboards: flat tables, and a stream of changes."""

from collections.abc import AsyncIterator, Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from itertools import chain, islice
from typing import IO, Annotated, Any

import anyio
from fastapi import Query, Request, Response
from pydantic import BaseModel
from pydantic_core import to_json
from sse_starlette import EventSourceResponse, ServerSentEvent
from starlette.concurrency import run_in_threadpool

from fewlabels.api.credentials import admit
from fewlabels.api.dependencies import StudyId, TheCaller, TheContext
from fewlabels.api.downloads import file_response
from fewlabels.api.etags import UNCHANGED, IfNoneMatch, unless_unchanged
from fewlabels.api.routing import READS_ROWS, needs, new_router
from fewlabels.schemas.base import Answer
from fewlabels.schemas.dashboards import (
    AnswerRow,
    AnswerTableOptions,
    Change,
    CoefficientRow,
    CovarianceRow,
    FitHistoryRow,
    ProgressRow,
)
from fewlabels.schemas.fits import EstimatorOptions, FitOptions, WhichResponse
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import problem_of
from fewlabels.service.fits.dashboard_tables import (
    answer_rows,
    coefficient_rows,
    covariance_rows,
    fit_history_rows,
    progress_rows,
    room_for_covariance,
)
from fewlabels.service.studies.history import last_change
from fewlabels.tables import write_table

router = new_router("dashboards")

EVENTS = {
    "description": "Events, until the study is deleted, the token revoked or the server stopped.",
    "content": {
        "text/event-stream": {
            "schema": {"type": "string"},
            "example": 'id: 61\nevent: change\ndata: {"study_id":"st_9b1e77c0d2a45f18","last_event":61,'
            '"revision":2,"changed_at":"2026-03-04T09:30:00Z"}\n\n',
        }
    },
}
CSV = {"description": "The same rows as in JSON.", "content": {"text/csv": {"schema": {"type": "string"}}}}
POLL_SECONDS = 0.5
# Well within the 60 s after which nginx drops a silent connection.
KEEP_ALIVE_SECONDS = 15


@router.get(
    "/studies/{study_id}/events",
    response_class=Response,
    responses={200: EVENTS},
    openapi_extra=needs("viewer", blind=True),
)
async def stream_events(request: Request, context: TheContext, study_id: StudyId) -> Response:
    """Server-sent events: one named `change` at once, and another whenever the study's history has grown."""
    return await change_stream(
        context, study_id, lambda: admit(context, request, "viewer", request.path_params)
    )


def _add_table(
    name: str,
    shape: type[Answer],
    query: type[BaseModel],
    rows: Callable[[Context, Caller, str, Any], Iterable[Answer]],
    description: str,
    room: Callable[[Context, str, Any], AbstractContextManager[None]] = lambda *_: nullcontext(),
) -> None:
    """Serve one flat table as JSON and as CSV. `room` is held while it is made, and not while it is sent."""

    def serve(
        request: Request,
        context: TheContext,
        caller: TheCaller,
        study_id: StudyId,
        options: Annotated[query, Query()],  # type: ignore[valid-type]
        _: IfNoneMatch = None,
    ) -> Response:
        def respond() -> Response:
            is_json = request.scope["path"].endswith(".json")
            with room(context, study_id, options), context.filling_spool() as file:
                if is_json:
                    _write_json(file, rows(context, caller, study_id, options))
                else:
                    _write_csv(file, shape, rows(context, caller, study_id, options))
            return file_response(file, "application/json" if is_json else "text/csv")

        return unless_unchanged(request, study_id, respond)

    formats: dict[str, dict[str, Any]] = {
        "json": {"response_model": list[shape], "responses": UNCHANGED},  # type: ignore[valid-type]
        "csv": {"response_class": Response, "responses": {200: CSV, **UNCHANGED}},
    }
    for suffix, answers in formats.items():
        router.get(
            f"/studies/{{study_id}}/tables/{name}.{suffix}",
            name=f"get_{name.replace('-', '_')}_{suffix}",
            description=description,
            openapi_extra=needs("viewer", *READS_ROWS),
            **answers,
        )(serve)


def _write_json(file: IO[bytes], rows: Iterable[Answer]) -> None:
    file.write(b"[")
    for number, row in enumerate(rows):
        file.write(b"," + to_json(row) if number else to_json(row))
    file.write(b"]")
    file.seek(0)


def _write_csv(file: IO[bytes], shape: type[Answer], rows: Iterable[Answer]) -> None:
    records = (row.model_dump(mode="json") for row in rows)
    # Some columns come only with some families.
    first = list(islice(records, 1))
    header = (
        list(first[0]) if first else [name for name, one in shape.model_fields.items() if not one.exclude_if]
    )
    write_table("csv", header, (list(record.values()) for record in chain(first, records)), file)


def _alike_for_all(
    rows: Callable[[Context, str, Any], Iterable[Answer]],
) -> Callable[[Context, Caller, str, Any], Iterable[Answer]]:
    return lambda context, _, study_id, options: rows(context, study_id, options)


_add_table(
    "answers", AnswerRow, AnswerTableOptions, answer_rows, "One row for each item of each question's answer."
)
_add_table(
    "coefficients",
    CoefficientRow,
    FitOptions,
    _alike_for_all(coefficient_rows),
    "One row for each term. Empty while there is no fit.",
)
_add_table(
    "covariance",
    CovarianceRow,
    FitOptions,
    _alike_for_all(covariance_rows),
    "One row for each ordered pair of terms. Empty while there is no fit.",
    room_for_covariance,
)
_add_table(
    "fit-history",
    FitHistoryRow,
    EstimatorOptions,
    _alike_for_all(fit_history_rows),
    "One row for each term at each of up to 30 revisions, oldest first. Empty before the first fit.",
)
_add_table(
    "progress",
    ProgressRow,
    WhichResponse,
    _alike_for_all(progress_rows),
    "One row: the study's rows by state, its budget and its next step.",
)


async def change_stream(context: Context, study_id: str, check: Callable[[], object]) -> EventSourceResponse:
    """The database is polled, so any worker's change is seen. `check` raises once the caller may not read."""

    def poll() -> Change:
        check()
        return last_change(context, study_id)

    async def events(change: Change) -> AsyncIterator[ServerSentEvent]:
        sent = None
        while True:
            if change != sent:
                yield ServerSentEvent(change.model_dump_json(), event="change", id=str(change.last_event))
                sent = change
            await anyio.sleep(POLL_SECONDS)
            try:
                change = await run_in_threadpool(poll)
            except Exception as error:
                # Too late for a status. The client is told the cause when it connects again.
                problem_of(error)
                return

    first = await run_in_threadpool(last_change, context, study_id)
    return EventSourceResponse(events(first), ping=KEEP_ALIVE_SECONDS, sep="\n")
