"""Webhooks, by which another program is told what has happened in a study."""

from datetime import datetime
from typing import Annotated, Literal, get_args

from pydantic import Field

from fewlabels.schemas.base import Answer, Identified, Request, examples

WebhookEvent = Literal["batch.drawn", "batch.done", "target.reached", "dispute.opened"]


class NewWebhook(Request):
    model_config = examples({"url": "https://hooks.example/fewlabels", "events": ["batch.done"]})

    url: Annotated[str, Field(min_length=1, max_length=2000)]
    """A public address, unless the server's FEWLABELS_WEBHOOK_NETWORKS allows another."""
    events: Annotated[list[WebhookEvent], Field(min_length=1, max_length=20)] = list(get_args(WebhookEvent))


class Webhook(Identified):
    study_id: str
    url: str
    events: list[WebhookEvent]
    created_at: datetime
    waiting: int = 0
    """The messages that are still to be sent."""
    given_up: int = 0
    """Those that never got through."""
    last_error: str | None = None
    """Of the latest message among both."""


class Secret(Answer):
    secret: str = Field(repr=False)
    """For the receiver, to verify signatures with. It is not given again."""


class MadeWebhook(Secret, Webhook):
    pass
