"""A typed client for a Fewlabels server. The names below are all that is public."""

from fewlabels.client.answers import AnswerCalls
from fewlabels.client.errors import (
    AccessDenied,
    ApiError,
    BudgetExceeded,
    Conflict,
    FewlabelsError,
    InvalidRequest,
    LimitExceeded,
    MeasurementConflict,
    NotFound,
    PilotNeeded,
    PoolExhausted,
    ServerError,
    TooFewMeasurements,
    Unreachable,
)
from fewlabels.client.frames import to_pandas, to_polars
from fewlabels.client.measurements import MeasurementCalls
from fewlabels.client.questions import QuestionCalls
from fewlabels.client.studies import StudyCalls
from fewlabels.client.webhooks import WebhookCalls

__all__ = [
    "AccessDenied",
    "ApiError",
    "BudgetExceeded",
    "Client",
    "Conflict",
    "FewlabelsError",
    "InvalidRequest",
    "LimitExceeded",
    "MeasurementConflict",
    "NotFound",
    "PilotNeeded",
    "PoolExhausted",
    "ServerError",
    "TooFewMeasurements",
    "Unreachable",
    "to_pandas",
    "to_polars",
]


class Client(StudyCalls, QuestionCalls, MeasurementCalls, AnswerCalls, WebhookCalls):
    """A Fewlabels server. Wherever a method takes a dataset, study, batch or claim, its id does as well.

    `url` and `token` default to FEWLABELS_URL and FEWLABELS_TOKEN. `timeout` is the longest silence to
    wait through, in seconds. A call is tried `retries` more times after a lost connection or a 502, 503
    or 504, and is never carried out twice.
    """
