"""A page of a batch's rows."""

from typing import Annotated, Any

from fastapi import Query, Response
from pydantic import Field

from fewlabels.schemas.base import Window
from fewlabels.service.batches.batches import get_batch, room_for_batch
from fewlabels.service.batches.claims import holders_in
from fewlabels.service.batches.items import cells_of
from fewlabels.service.records.studies import study_now
from fewlabels.service.rows.touched_rows import shown_names
from fewlabels.service.studies.studies import get_study
from fewlabels.web.shared.pages import TheVisit, page
from fewlabels.web.shared.study_words import columns_in_sight


class ItemWindow(Window):
    limit: Annotated[int, Field(ge=1, le=10_000)] = 1000


@page("/batches/{batch_id}", "viewer")
def batch_page(visit: TheVisit, batch_id: str, window: Annotated[ItemWindow, Query()]) -> Response:
    with room_for_batch(visit.context, batch_id, window):
        batch = get_batch(visit.context, batch_id, window)
        study = get_study(visit.context, batch.study_id)
        names = shown_names(visit.context, study_now(visit.context, study.id))
        shown = columns_in_sight(names, study)
        table: dict[str, Any] = {
            "names": names,
            "shown": shown,
            "cells": cells_of(visit.context, batch, shown),
        }
        holders = holders_in(visit.context, study.id)
        return visit.show(
            "batch/batch.html", batch=batch, study=study, window=window, holders=holders, **table
        )
