"""A study's changes as server-sent events. The database is polled, so any worker's change is seen."""

from collections.abc import AsyncIterator, Callable

import anyio
from sse_starlette import EventSourceResponse, ServerSentEvent
from starlette.concurrency import run_in_threadpool

from fewlabels.schemas.dashboards import Change
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import problem_of
from fewlabels.service.studies.history import last_change

POLL_SECONDS = 0.5
# Well within the 60 s after which nginx drops a silent connection.
KEEP_ALIVE_SECONDS = 15


async def change_stream(context: Context, study_id: str, admit: Callable[[], object]) -> EventSourceResponse:
    """`admit` raises once the caller may no longer read the study. The stream also ends with the server."""

    def poll() -> Change:
        admit()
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
