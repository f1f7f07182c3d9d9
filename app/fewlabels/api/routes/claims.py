"""Routes of claims."""

from fastapi import Request

from fewlabels.api.dependencies import ClaimId, Paging, RetryingCaller, StudyId, TheCaller, TheContext, linked
from fewlabels.api.routing import needs, new_router
from fewlabels.schemas.base import Page
from fewlabels.schemas.batches import Claim, NewClaim, Renewal
from fewlabels.service.batches import claims

router = new_router("claims")


@router.post("/studies/{study_id}/claims", status_code=201, openapi_extra=needs("technician"))
def create_claim(context: TheContext, caller: RetryingCaller, study_id: StudyId, claim: NewClaim) -> Claim:
    """Take the next items. Nobody else is offered them until the lease ends."""
    return claims.create_claim(context, caller, study_id, claim)


@router.get("/studies/{study_id}/claims", openapi_extra=needs("viewer"))
def list_claims(request: Request, context: TheContext, study_id: StudyId, window: Paging) -> Page[Claim]:
    """The claims that still hold an item."""
    return linked(request, window, claims.list_claims(context, study_id, window))


@router.get("/claims/{claim_id}", openapi_extra=needs("viewer"))
def get_claim(context: TheContext, claim_id: ClaimId) -> Claim:
    """A claim, with the items it still holds."""
    return claims.get_claim(context, claim_id)


@router.post("/claims/{claim_id}/renewal", openapi_extra=needs("technician", "claim_expired"))
def renew_claim(context: TheContext, caller: TheCaller, claim_id: ClaimId, renewal: Renewal) -> Claim:
    """Extend the lease. An expired claim gets back the items that nobody has taken since."""
    return claims.renew_claim(context, caller, claim_id, renewal)


@router.delete("/claims/{claim_id}", status_code=204, openapi_extra=needs("technician"))
def release_claim(context: TheContext, caller: TheCaller, claim_id: ClaimId) -> None:
    """Return the claim's items to the queue."""
    claims.release_claim(context, caller, claim_id)
