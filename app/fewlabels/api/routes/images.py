"""The route of a row's image."""

from typing import Annotated

from fastapi import Query, Response
from fastapi.responses import FileResponse

from fewlabels.api.dependencies import StudyId, TheCaller, TheContext
from fewlabels.api.routing import READS_ROWS, needs, new_router
from fewlabels.api.uploads import BINARY
from fewlabels.schemas.base import Name, Request, RowId
from fewlabels.service.studies.images import image_of

router = new_router("studies")

HEADERS = {"Cache-Control": "private, no-cache", "X-Content-Type-Options": "nosniff"}


class WhichCell(Request):
    row_id: RowId
    """The row whose cell names the image."""
    column: Name
    """One that the study's `display` has as an image."""


@router.get(
    "/studies/{study_id}/image",
    response_class=Response,
    responses={200: {"description": "The image.", "content": {"image/*": {"schema": BINARY}}}},
    openapi_extra=needs("viewer", *READS_ROWS, blind=True),
)
def get_image(
    context: TheContext, caller: TheCaller, study_id: StudyId, cell: Annotated[WhichCell, Query()]
) -> Response:
    """The file that a row's cell names, from the server's folder of images."""
    path, media_type = image_of(context, caller, study_id, cell.row_id, cell.column)
    return FileResponse(path, media_type=media_type, headers=HEADERS)
