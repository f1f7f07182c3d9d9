"""A page of a batch's rows."""

from typing import Annotated, Any

from fastapi import Query, Request, Response
from pydantic import Field

from fewlabels.api.dependencies import TheContext
from fewlabels.api.routing import needs
from fewlabels.schemas.base import Window
from fewlabels.service.batches.batches import get_batch, room_for_batch
from fewlabels.service.batches.claims import holders_in
from fewlabels.service.batches.items import cells_of
from fewlabels.service.records.studies import study_now
from fewlabels.service.rows.touched_rows import shown_names
from fewlabels.service.studies.studies import get_study
from fewlabels.web.shared.columns import columns_in_sight
from fewlabels.web.shared.pages import page_router, render

router = page_router()


class ItemWindow(Window):
    limit: Annotated[int, Field(ge=1, le=10_000)] = 1000


@router.get("/batches/{batch_id}", openapi_extra=needs("viewer"))
def batch_page(
    request: Request, context: TheContext, batch_id: str, window: Annotated[ItemWindow, Query()]
) -> Response:
    with room_for_batch(context, batch_id, window):
        batch = get_batch(context, batch_id, window)
        study = get_study(context, batch.study_id)
        names = shown_names(context, study_now(context, study.id))
        shown = columns_in_sight(names, study)
        table: dict[str, Any] = {"names": names, "shown": shown, "cells": cells_of(context, batch, shown)}
        return render(
            request,
            "batch/batch.html",
            batch=batch,
            study=study,
            window=window,
            holders=holders_in(context, study.id),
            **table,
        )
