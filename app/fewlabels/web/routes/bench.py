"""The bench, where results are typed in."""

from typing import Annotated

from fastapi import Query, Request, Response

from fewlabels.api.dependencies import TheCaller, TheContext
from fewlabels.api.routing import needs
from fewlabels.service.batches.batches import list_batches
from fewlabels.service.batches.claims import list_claims, waiting_ids
from fewlabels.service.studies.responses.adding import response_views
from fewlabels.service.studies.rows.single_rows import get_row
from fewlabels.service.studies.second_readings.waiting import ids_to_second
from fewlabels.service.studies.studies import get_study
from fewlabels.web.pages import ALL, page_router, render

router = page_router()

# The page holds the ids at the head of the queue, so that it can tell a scan from a value with no network.
KNOWN_TO_THE_PAGE = 20_000


@router.get("/studies/{study_id}/bench", openapi_extra=needs("technician"))
def bench_page(request: Request, context: TheContext, caller: TheCaller, study_id: str) -> Response:
    seconds = ids_to_second(context, caller, study_id)
    batches = list_batches(context, study_id, ALL).items
    waiting = [one for one in batches if one.counts.get("pending")]
    to_repeat = [one for one in batches if one.counts.get("failed") and not one.counts.get("pending")]
    return render(
        request,
        "bench.html",
        study=get_study(context, study_id),
        claims=list_claims(context, study_id, ALL).items,
        waiting_ids=seconds[:KNOWN_TO_THE_PAGE] + waiting_ids(context, study_id, KNOWN_TO_THE_PAGE),
        seconds=len(seconds),
        open_batches=waiting + to_repeat,
    )


@router.get("/studies/{study_id}/bench/entries", openapi_extra=needs("technician"))
def bench_entries(
    request: Request,
    context: TheContext,
    study_id: str,
    row_id: Annotated[list[str], Query(max_length=100)],
    reader: str | None = None,
) -> Response:
    """The bench's lines for these rows: one for each response."""
    views = response_views(context, get_study(context, study_id)).values()
    caller = request.state.caller.named(reader)
    rows = [
        [(view, get_row(context, caller, study_id, one, view.response, at_bench=True)) for view in views]
        for one in row_id
    ]
    return render(request, "bench/entries.html", rows=rows)
