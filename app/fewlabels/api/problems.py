"""Exceptions as application/problem+json. Pydantic's get plain words, and the request's own names."""

from collections.abc import Mapping
from typing import Any

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from fewlabels.api.credentials import is_from_page
from fewlabels.schemas.problems import MOST_FAULTS, Fault, Problem
from fewlabels.service.base.errors import Refusal, problem_of

MEDIA_TYPE = "application/problem+json"
# Excel and Power BI offer a password box only to a Basic challenge.
CHALLENGE = 'Basic realm="Fewlabels", charset="UTF-8", Bearer realm="Fewlabels"'
# A page asks for the token itself; a Basic challenge would raise the browser's password box over it.
PAGE_CHALLENGE = 'Bearer realm="Fewlabels"'
VALUE_SHOWN = 200
PLAIN_WORDS = {
    "extra_forbidden": "This is not a known field",
    "too_short": "Give at least {min_length}, not {actual_length}",
    "int_parsing": "Input should be a whole number",
    "float_parsing": "Input should be a number",
}

Place = tuple[str | int, ...]


def problem_for(request: Request, error: Exception) -> Problem:
    if isinstance(error, RequestValidationError):
        faults = faults_of(error)
        causes = "; ".join(dict.fromkeys(f"{one.column or 'the body'}: {one.message}" for one in faults[:3]))
        fields = sorted({fault.column.partition(".")[0] for fault in faults if fault.column})
        error = Refusal("invalid_request", f"The request is not valid. {causes}.", faults, fields)
    elif isinstance(error, ClientDisconnect):
        error = Refusal("malformed_request", "The connection closed before the body was complete.")
    elif isinstance(error, HTTPException):
        code = {404: "not_found", 405: "method_not_allowed"}.get(error.status_code, "malformed_request")
        error = Refusal(
            code, f"{request.method} {request.scope['path']}: {error.detail}. /openapi.json lists the routes."
        )
    return problem_of(error)


async def problem_response(request: Request, error: Exception) -> Response:
    problem = problem_for(request, error)
    headers = dict(getattr(error, "headers", None) or {})
    if problem.status == 401:
        headers["WWW-Authenticate"] = PAGE_CHALLENGE if is_from_page(request) else CHALLENGE
    if problem.status == 503:
        headers["Retry-After"] = "2"
    return Response(problem.model_dump_json(), problem.status, headers, MEDIA_TYPE)


def faults_of(invalid: RequestValidationError) -> list[Fault]:
    """A field of several shapes has an error for each. Those of the shape that was sent say what is wrong."""
    placed = [(_place(error, invalid.body), error) for error in invalid.errors()[:MOST_FAULTS]]
    of_sent_shape = {
        place[:length]
        for place, error in placed
        for length in range(len(place) + (not error["type"].endswith("_type")))
    }
    return [
        _fault(place, error)
        for place, error in placed
        if not (error["type"].endswith("_type") and place in of_sent_shape)
    ]


def _place(error: Mapping[str, Any], body: Any) -> Place:
    """Without the names that pydantic gives to a union's members: no such key is in the body."""
    part, *steps = error["loc"]
    if part != "body" or not isinstance(body, dict):
        return tuple(steps)
    place, within = [], body
    for step in steps:
        if step in within if isinstance(within, dict) else isinstance(within, list) and isinstance(step, int):
            place.append(step)
            within = within[step]
    return (*place, *steps[-1:]) if error["type"] == "missing" else tuple(place)


def _fault(place: Place, error: Mapping[str, Any]) -> Fault:
    sent, words = error.get("input"), PLAIN_WORDS.get(error["type"])
    return Fault(
        line=next((step + 1 for step in place if isinstance(step, int)), None),
        column=".".join(step for step in place if isinstance(step, str)) or None,
        value=str(sent)[:VALUE_SHOWN] if isinstance(sent, str | int | float) else None,
        message=words.format(**error.get("ctx", {})) if words else error["msg"].removeprefix("Value error, "),
    )
