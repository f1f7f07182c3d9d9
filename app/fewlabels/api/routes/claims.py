"""Routes of claims."""

from fastapi import Request, Response

from fewlabels.api.dependencies import ClaimId, Paging, RetryingCaller, StudyId, TheCaller, TheContext, linked
from fewlabels.api.downloads import items_response
from fewlabels.api.routing import needs, new_router
from fewlabels.schemas.base import Page
from fewlabels.schemas.batches import Claim, NewClaim, Renewal
from fewlabels.service.batches import claims

router = new_router("claims")


@router.post(
    "/studies/{study_id}/claims", status_code=201, response_model=Claim, openapi_extra=needs("technician")
)
def create_claim(context: TheContext, caller: RetryingCaller, study_id: StudyId, claim: NewClaim) -> Response:
    """Take the next items. Nobody else is offered them until the lease ends."""
    return items_response(context, claims.create_claim(context, caller, study_id, claim), status=201)


@router.get(
    "/studies/{study_id}/claims", response_model=Page[Claim], openapi_extra=needs("viewer", blind=True)
)
def list_claims(request: Request, context: TheContext, study_id: StudyId, window: Paging) -> Response:
    """The claims that still hold an item."""
    page = linked(request, window, claims.list_claims(context, study_id, window))
    return items_response(context, page)


@router.get("/claims/{claim_id}", response_model=Claim, openapi_extra=needs("viewer"))
def get_claim(context: TheContext, claim_id: ClaimId) -> Response:
    """A claim, with the items it still holds."""
    return items_response(context, claims.get_claim(context, claim_id))


@router.post(
    "/claims/{claim_id}/renewal", response_model=Claim, openapi_extra=needs("technician", "claim_expired")
)
def renew_claim(context: TheContext, caller: TheCaller, claim_id: ClaimId, renewal: Renewal) -> Response:
    """Extend the lease. An expired claim gets back the items that nobody has taken since."""
    return items_response(context, claims.renew_claim(context, caller, claim_id, renewal))


@router.delete("/claims/{claim_id}", status_code=204, openapi_extra=needs("technician"))
def release_claim(context: TheContext, caller: TheCaller, claim_id: ClaimId) -> None:
    """Return the claim's items to the queue."""
    claims.release_claim(context, caller, claim_id)
