"""The bench, where results are typed in."""

from collections.abc import Mapping
from functools import partial
from typing import Annotated, Literal

from fastapi import Query, Response
from pydantic import Field

from fewlabels.schemas.base import Name, RowId, Window
from fewlabels.schemas.base import Request as Shape
from fewlabels.schemas.batches import Claim, NewClaim
from fewlabels.service.batches.batches import list_batches
from fewlabels.service.batches.bench_rows import Standing, is_row_id, standings_of
from fewlabels.service.batches.claims import create_claim, list_claims, waiting_ids
from fewlabels.service.records.datasets import layout_of
from fewlabels.service.records.studies import study_now
from fewlabels.service.second_readings.stories import ids_to_second
from fewlabels.service.studies.history import list_submissions
from fewlabels.service.studies.responses import response_views
from fewlabels.service.studies.single_rows import get_row
from fewlabels.service.studies.studies import get_study
from fewlabels.web.bench.exhibits import exhibits_of
from fewlabels.web.shared.pages import ALL, POLICY, TheVisit, page

# The page holds the ids at the head of the queue, so that it can tell a scan from a value with no network.
KNOWN_TO_THE_PAGE = 20_000
ROWS_AT_ONCE = 100
LATEST_UPLOADS = Window(limit=20)
WITH_OTHERS_IMAGES = POLICY.replace("img-src 'self'", "img-src 'self' https: http:")


class Scan(Shape):
    row_id: RowId
    holder: Name | None = None


class ShownRows(Shape):
    stamps: Annotated[dict[RowId, Name | Literal[""]], Field(max_length=KNOWN_TO_THE_PAGE)]
    reader: Name | None = None


@page("/studies/{study_id}/bench", "technician")
def bench_page(visit: TheVisit, study_id: str) -> Response:
    seconds = ids_to_second(visit.context, visit.caller, study_id)
    batches = list_batches(visit.context, study_id, ALL).items
    waiting = [one for one in batches if one.counts.get("pending")]
    to_repeat = [one for one in batches if one.counts.get("failed") and not one.counts.get("pending")]
    study, uploads = get_study(visit.context, study_id), []
    if visit.caller.is_blind_in(study):
        # Everyone else undoes an upload in the history.
        uploads = list_submissions(
            visit.context, study_id, LATEST_UPLOADS, bulk=True, by=visit.caller.name
        ).items
    response = visit.show(
        "bench/bench.html",
        study=study,
        uploads=uploads,
        claims=list_claims(visit.context, study_id, ALL).items,
        waiting_ids=seconds[:KNOWN_TO_THE_PAGE] + waiting_ids(visit.context, study_id, KNOWN_TO_THE_PAGE),
        seconds=len(seconds),
        open_batches=waiting + to_repeat,
    )
    if "image" in (study.display or {}).values():
        response.headers["Content-Security-Policy"] = WITH_OTHERS_IMAGES
    return response


@page("/studies/{study_id}/bench/entries", "technician")
def bench_entries(
    visit: TheVisit,
    study_id: str,
    row_id: Annotated[list[str], Query(max_length=ROWS_AT_ONCE)],
    reader: str | None = None,
) -> Response:
    """The bench's lines for these rows: one for each response."""
    return _entries(visit, study_id, standings_of(visit.context, study_id, row_id), reader)


@page("/studies/{study_id}/bench/changes", "technician", "POST")
def bench_changes(visit: TheVisit, study_id: str, shown: ShownRows) -> Response:
    """The same for the rows that have changed. If there are more, they come the next time."""
    standings = standings_of(visit.context, study_id, list(shown.stamps)).items()
    changed = [(row_id, standing) for row_id, standing in standings if standing.stamp != shown.stamps[row_id]]
    return _entries(visit, study_id, dict(changed[:ROWS_AT_ONCE]), shown.reader)


@page("/studies/{study_id}/bench/claims", "technician", "POST")
def claim_scanned_row(visit: TheVisit, study_id: str, scan: Scan) -> Claim:
    request = NewClaim(holder=scan.holder, include_failed=True)
    return create_claim(visit.context, visit.caller, study_id, request, row_id=scan.row_id)


@page("/studies/{study_id}/bench/is-id", "technician")
def is_scanned_id(visit: TheVisit, study_id: str, text: str) -> bool:
    return is_row_id(visit.context, study_id, text)


def _entries(
    visit: TheVisit, study_id: str, standings: Mapping[str, Standing], reader: str | None
) -> Response:
    """The standings were read first, so that no stamp is newer than its line."""
    views = response_views(visit.context, get_study(visit.context, study_id)).values() if standings else []
    caller = visit.caller.named(reader)
    row_of = partial(get_row, visit.context, caller, study_id, at_bench=True)
    rows = [[[view, row_of(one, view.response)] for view in views] for one in standings]
    id_column = layout_of(visit.context, study_now(visit.context, study_id)).id_column if rows else None
    exhibits = partial(exhibits_of, id_column=id_column)
    return visit.show(
        "bench/entries.html", rows=rows, standings=standings, reader=caller.name, exhibits_of=exhibits
    )
