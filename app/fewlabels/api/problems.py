"""Exceptions as application/problem+json."""

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from fewlabels.api.credentials import is_from_page
from fewlabels.api.validation import faults_of
from fewlabels.schemas.problems import Problem
from fewlabels.service.base.errors import Refusal, problem_of

MEDIA_TYPE = "application/problem+json"
# Excel and Power BI offer a password box only to a Basic challenge.
CHALLENGE = 'Basic realm="Fewlabels", charset="UTF-8", Bearer realm="Fewlabels"'
# A page asks for the token itself; a Basic challenge would raise the browser's password box over it.
PAGE_CHALLENGE = 'Bearer realm="Fewlabels"'


def problem_for(request: Request, error: Exception) -> Problem:
    if isinstance(error, RequestValidationError):
        faults = faults_of(error)
        causes = "; ".join(f"{fault.column or 'the body'}: {fault.message}" for fault in faults[:3])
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
