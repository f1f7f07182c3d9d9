"""Routes that hand a study over to another server."""

from fastapi import Request, Response

from fewlabels.api.dependencies import IdempotencyKey, StudyId, TheCaller, TheContext, with_attempt
from fewlabels.api.downloads import file_response
from fewlabels.api.lanes import in_lane
from fewlabels.api.routing import needs, new_router
from fewlabels.api.uploads import BINARY, FILE_CONTENT, received_file
from fewlabels.schemas.studies import Study
from fewlabels.service.upkeep import bundles
from fewlabels.tables import content_disposition

router = new_router("studies")

ZIP = "application/zip"
BUNDLE_BODY = {"required": True, "content": FILE_CONTENT | {"application/octet-stream": {"schema": BINARY}}}


@router.get(
    "/studies/{study_id}/bundle",
    response_class=Response,
    responses={200: {"description": "The bundle.", "content": {ZIP: {"schema": BINARY}}}},
    openapi_extra=needs("viewer"),
)
def get_bundle(context: TheContext, caller: TheCaller, study_id: StudyId) -> Response:
    """One file with the study, its dataset, its rules and its history. The token must see them whole."""
    bundle = bundles.take_bundle(context, caller, study_id)
    return file_response(bundle.content, ZIP, {"Content-Disposition": content_disposition(bundle.name)})


@router.post(
    "/bundles",
    status_code=201,
    openapi_extra=needs("admin", "unreadable_file", "interrupted", requestBody=BUNDLE_BODY),
)
async def open_bundle(request: Request, context: TheContext, key: IdempotencyKey = None) -> Study:
    """Make a new study and dataset of a bundle, from this release or an earlier one."""
    async with received_file(request) as file:
        return await in_lane(
            request, "uploads", lambda: bundles.open_bundle(context, with_attempt(request, key, file), file)
        )
