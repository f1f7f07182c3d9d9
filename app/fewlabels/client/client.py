"""The client itself."""

import os
from typing import Self

import httpx

from fewlabels.client.answers import AnswerCalls
from fewlabels.client.batches import BatchCalls
from fewlabels.client.connection import Connection
from fewlabels.client.datasets import DatasetCalls
from fewlabels.client.fits import FitCalls
from fewlabels.client.measurements import MeasurementCalls
from fewlabels.client.responses import ResponseCalls
from fewlabels.client.second_readings import SecondReadingCalls
from fewlabels.client.studies import StudyCalls
from fewlabels.client.tokens import TokenCalls

DEFAULT_URL = "http://127.0.0.1:8000"


class Client(
    DatasetCalls,
    StudyCalls,
    ResponseCalls,
    BatchCalls,
    MeasurementCalls,
    FitCalls,
    AnswerCalls,
    SecondReadingCalls,
    TokenCalls,
):
    """A Fewlabels server. Wherever a method takes a dataset, study, batch or claim, its id does as well.

    `url` and `token` default to FEWLABELS_URL and FEWLABELS_TOKEN. `timeout` is the longest silence to
    wait through, in seconds. A call is tried `retries` more times after a lost connection or a 502, 503
    or 504, and is never carried out twice.
    """

    def __init__(
        self,
        url: str | None = None,
        *,
        token: str | None = None,
        timeout: float | None = 600,
        retries: int = 5,
        transport: httpx.BaseTransport | None = None,
    ) -> None:
        url = url or os.environ.get("FEWLABELS_URL") or DEFAULT_URL
        token = os.environ.get("FEWLABELS_TOKEN", "") if token is None else token
        self._connection = Connection(url, token.strip(), timeout, retries, transport)

    def close(self) -> None:
        """Close idle connections. A `with` block does this at its end."""
        self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
