"""Calls about webhooks."""

from typing import Any

from fewlabels.client.connection import Connection, given, id_of, study_path, takes
from fewlabels.schemas.studies import Study
from fewlabels.schemas.webhooks import MadeWebhook, NewWebhook, Webhook


class WebhookCalls(Connection):
    @takes(NewWebhook)
    def create_webhook(self, study: Study | str, url: str, **options: Any) -> MadeWebhook:
        """Have the study's events posted there. `.secret` cannot be had again."""
        return self._post(MadeWebhook, study_path(study, "/webhooks"), given({"url": url, **options}))

    def webhooks(self, study: Study | str) -> list[Webhook]:
        """Oldest first, each with what it has not delivered."""
        return self._list(Webhook, study_path(study, "/webhooks"))

    def delete_webhook(self, study: Study | str, webhook: Webhook | str) -> None:
        """Its waiting messages are dropped."""
        self._send("DELETE", study_path(study, f"/webhooks/{id_of(webhook)}"))
