"""What the client raises."""

import httpx
from pydantic import ValidationError

from fewlabels.schemas.problems import Problem


class FewlabelsError(Exception):
    """Any failure of a call."""


class Unreachable(FewlabelsError):
    """No answer came, however often the call was tried."""


class ApiError(FewlabelsError):
    """The server said no. `code` is stable, and `errors` lists each fault of a table or a request."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.problem = problem
        self.status = problem.status
        self.code = problem.code
        self.errors = problem.errors

    def __str__(self) -> str:
        return self.problem.detail


class InvalidRequest(ApiError):
    """An option, a file or a value is wrong. Nothing was stored."""


class AccessDenied(ApiError):
    """The token is missing or revoked, or does not allow this."""


class NotFound(ApiError):
    """Nothing has that id."""


class LimitExceeded(ApiError):
    """The request is larger than the server allows."""


class Conflict(ApiError):
    """The request is well formed, but the study's state rules it out."""


class PilotNeeded(Conflict):
    """Too little is measured to choose rows well."""


class PoolExhausted(Conflict):
    """Too few rows are left."""


class BudgetExceeded(Conflict):
    """The batch would exceed the budget."""


class TooFewMeasurements(Conflict):
    """Too little is measured for a fit."""


class MeasurementConflict(Conflict):
    """A row has another result, and the new one is neither a correction nor a replicate."""


class ServerError(ApiError):
    """The server has a fault, or stayed unavailable through every retry."""


BY_CODE: dict[str, type[ApiError]] = {
    "pilot_needed": PilotNeeded,
    "pool_exhausted": PoolExhausted,
    "budget_exceeded": BudgetExceeded,
    "too_few_measurements": TooFewMeasurements,
    "measurement_conflict": MeasurementConflict,
}
BY_STATUS: dict[int, type[ApiError]] = {
    400: InvalidRequest,
    401: AccessDenied,
    403: AccessDenied,
    404: NotFound,
    409: Conflict,
    413: LimitExceeded,
    422: InvalidRequest,
}


def error_for(problem: Problem) -> ApiError:
    otherwise = ServerError if problem.status >= 500 else ApiError
    return (BY_CODE.get(problem.code) or BY_STATUS.get(problem.status, otherwise))(problem)


def problem_in(response: httpx.Response) -> Problem:
    try:
        return Problem.model_validate_json(response.read())
    except ValidationError:
        return unexpected_answer(response)


def unexpected_answer(response: httpx.Response) -> Problem:
    """For an answer that Fewlabels did not write, such as a proxy's error page."""
    moved = f" It points to {response.headers['location']}." if response.has_redirect_location else ""
    return Problem(
        title="The answer is not one that Fewlabels gives",
        status=response.status_code,
        code="unexpected_answer",
        detail=f"{response.url.copy_with(userinfo=b'', query=None)} answered {response.status_code} "
        f"{response.reason_phrase}, but not as Fewlabels does.{moved} Check the URL and any proxy.",
    )
