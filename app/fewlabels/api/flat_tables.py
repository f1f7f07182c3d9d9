"""Serve one flat table of a study both as JSON and as CSV."""

from collections.abc import Callable, Iterable
from itertools import chain, islice
from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic_core import to_json

from fewlabels.api.etags import UNCHANGED, unless_unchanged
from fewlabels.api.routing import needs
from fewlabels.schemas.base import Answer
from fewlabels.tables import write_csv

Endpoint = Callable[..., Response]

CSV = {"description": "The same rows as in JSON.", "content": {"text/csv": {"schema": {"type": "string"}}}}


def table_routes(
    router: APIRouter, name: str, shape: type[Answer], *problems: str
) -> Callable[[Endpoint], Endpoint]:
    """Give an endpoint the paths `tables/NAME.json` and `tables/NAME.csv`."""
    formats: dict[str, dict[str, Any]] = {
        "json": {"response_model": list[shape], "responses": UNCHANGED},  # type: ignore[valid-type]
        "csv": {"response_class": Response, "responses": {200: CSV, **UNCHANGED}},
    }

    def add(endpoint: Endpoint) -> Endpoint:
        for suffix, description in formats.items():
            router.add_api_route(
                f"/studies/{{study_id}}/tables/{name}.{suffix}",
                endpoint,
                name=f"{endpoint.__name__}_{suffix}",
                openapi_extra=needs("viewer", *problems),
                **description,
            )
        return endpoint

    return add


def table_response(
    request: Request, study_id: str, shape: type[Answer], rows: Callable[[], Iterable[Answer]]
) -> Response:
    def respond() -> Response:
        if request.scope["path"].endswith(".json"):
            return Response(b"[%b]" % b",".join(map(to_json, rows())), media_type="application/json")
        records = (row.model_dump(mode="json") for row in rows())
        # Some columns come only with some families.
        first = list(islice(records, 1))
        header = (
            list(first[0])
            if first
            else [name for name, one in shape.model_fields.items() if not one.exclude_if]
        )
        lines = (list(record.values()) for record in chain(first, records))
        return Response(write_csv(header, lines), media_type="text/csv")

    return unless_unchanged(request, study_id, respond)
