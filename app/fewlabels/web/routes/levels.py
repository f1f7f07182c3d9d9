"""The part of the draw dialog that lists a column's values."""

from typing import Literal

from fastapi import Request, Response

from fewlabels.api.dependencies import TheContext
from fewlabels.api.routing import needs
from fewlabels.service.batches.levels import free_rows_by_level
from fewlabels.web.pages import page_router, render

router = page_router()


@router.get("/studies/{study_id}/levels", openapi_extra=needs("technician"))
def level_list(
    request: Request, context: TheContext, study_id: str, column: str, purpose: Literal["filter", "strata"]
) -> Response:
    levels = free_rows_by_level(context, request.state.caller, study_id, column)
    return render(request, "study/levels.html", levels=levels, purpose=purpose)
