"""The OpenAPI document: FastAPI's own, with real error bodies and authentication."""

from collections import defaultdict
from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic.json_schema import models_json_schema

from fewlabels.api.problems import MEDIA_TYPE
from fewlabels.schemas.measurements import NewMeasurements
from fewlabels.schemas.problems import PROBLEMS, Problem

DESCRIPTION = """\
Fewlabels keeps the covariates of many rows, says which few to measure, and fits a GLM to the results.

1. Upload covariates: `POST /v1/datasets`.
2. Say what is measured: `POST /v1/studies`.
3. Ask for rows, a `pilot` first and `optimal` ones after: `POST /v1/studies/{study_id}/batches`.
4. Send their results: `POST /v1/studies/{study_id}/measurements`.
5. Read the coefficients: `GET /v1/studies/{study_id}/fit`. Go back to 3 until they are precise enough.

Ids are strings, and times are ISO 8601 in UTC. An unknown field or parameter is refused. Each operation's
`x-role` is the least role that its token needs; until a token exists, the server's own machine needs none.
"""
SECURITY_SCHEMES = {
    "bearer": {"type": "http", "scheme": "bearer", "description": "A token, as `POST /v1/tokens` gives."},
    "basic": {
        "type": "http",
        "scheme": "basic",
        "description": "The same token as the password, with any user name.",
    },
}
REFERENCE = "#/components/schemas/{model}"


def build_openapi(app: FastAPI) -> dict[str, Any]:
    document = get_openapi(title=app.title, version=app.version, description=DESCRIPTION, routes=app.routes)
    schemas = document["components"]["schemas"]
    _, by_hand = models_json_schema([(NewMeasurements, "validation")], ref_template=REFERENCE)
    schemas |= by_hand["$defs"]
    del schemas["HTTPValidationError"], schemas["ValidationError"]
    errors: dict[str, Any] = {}
    for path, operations in document["paths"].items():
        for operation in operations.values():
            _complete(path, operation, errors)
    document["components"] = {
        "schemas": dict(sorted(schemas.items())),
        "responses": dict(sorted(errors.items())),
        "securitySchemes": SECURITY_SCHEMES,
    }
    return document


def _complete(path: str, operation: dict[str, Any], errors: dict[str, Any]) -> None:
    codes = {"invalid_request", "storage_unavailable", "busy", *operation.pop("x-problems")}
    del operation["x-narrows"], operation["x-blind"]
    if operation["x-role"] != "public":
        codes |= {"unauthorized", "forbidden"}
        operation["security"] = [{name: []} for name in SECURITY_SCHEMES]
    if "{" in path:
        codes.add("not_found")
    if "requestBody" in operation:
        codes |= {"malformed_request", "limit_exceeded"}
    for parameter in operation.get("parameters", []):
        _drop_null(parameter["schema"])
        if parameter["name"] == "Idempotency-Key":
            codes.add("idempotency_key_reused")
    by_status = defaultdict(list)
    for code, kind in PROBLEMS.items():
        if code in codes:
            by_status[kind.status].append(code)
    for status, group in by_status.items():
        name = "-or-".join(group)
        errors[name] = _error_response(group)
        operation["responses"][str(status)] = {"$ref": f"#/components/responses/{name}"}
    operation["responses"] = dict(sorted(operation["responses"].items()))


def _drop_null(schema: dict[str, Any]) -> None:
    """A parameter is left out, never null."""
    if len(choices := [choice for choice in schema.get("anyOf", []) if choice != {"type": "null"}]) == 1:
        del schema["anyOf"]
        schema |= choices[0]


def _error_response(codes: list[str]) -> dict[str, Any]:
    kind = PROBLEMS[codes[0]]
    example = Problem(
        title=kind.title, status=kind.status, code=codes[0], detail="The cause, and the remedy."
    )
    return {
        "description": " ".join(f"`{code}`: {PROBLEMS[code].title}." for code in codes),
        "content": {
            MEDIA_TYPE: {
                "schema": {"$ref": REFERENCE.format(model="Problem")},
                "example": example.model_dump(),
            }
        },
    }
