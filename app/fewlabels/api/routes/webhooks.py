"""Routes of webhooks."""

from typing import Annotated

from fastapi import Path, Request, Response

from fewlabels.api.dependencies import Paging, RetryingCaller, StudyId, TheCaller, TheContext, linked
from fewlabels.api.routing import needs, new_router
from fewlabels.schemas.base import Page
from fewlabels.schemas.webhooks import MadeWebhook, NewWebhook, Webhook
from fewlabels.service.webhooks import webhooks

router = new_router("webhooks")

ALL = "/studies/{study_id}/webhooks"
WebhookId = Annotated[str, Path(description="The webhook's id.", examples=["wh_2d7a90c4e1b6f358"])]


@router.post(ALL, status_code=201, openapi_extra=needs("admin"))
def create_webhook(
    response: Response, context: TheContext, caller: RetryingCaller, study_id: StudyId, webhook: NewWebhook
) -> MadeWebhook:
    """Have the study's events posted to a URL, and give the secret this once. For an admin of all studies."""
    response.headers["Cache-Control"] = "no-store"
    return webhooks.create_webhook(context, caller, study_id, webhook)


@router.get(ALL, openapi_extra=needs("admin"))
def list_webhooks(
    request: Request, context: TheContext, caller: TheCaller, study_id: StudyId, window: Paging
) -> Page[Webhook]:
    """Oldest first, each with what it has not delivered."""
    return linked(request, window, webhooks.list_webhooks(context, caller, study_id, window))


@router.delete(f"{ALL}/{{webhook_id}}", status_code=204, openapi_extra=needs("admin"))
def delete_webhook(context: TheContext, caller: TheCaller, study_id: StudyId, webhook_id: WebhookId) -> None:
    """Its waiting messages are dropped."""
    webhooks.delete_webhook(context, caller, study_id, webhook_id)
