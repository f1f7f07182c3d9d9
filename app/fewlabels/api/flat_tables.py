"""Serve one flat table of a study both as JSON and as CSV."""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from itertools import chain, islice
from typing import IO, Any

from fastapi import APIRouter, Request, Response
from pydantic_core import to_json

from fewlabels.api.downloads import file_response
from fewlabels.api.etags import UNCHANGED, unless_unchanged
from fewlabels.api.routing import needs
from fewlabels.schemas.base import Answer
from fewlabels.tables import write_table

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
    request: Request,
    study_id: str,
    shape: type[Answer],
    rows: Callable[[], Iterable[Answer]],
    room: Callable[[], AbstractContextManager[None]] = nullcontext,
) -> Response:
    """`room` is held while the table is made, and not while it is sent."""

    def respond() -> Response:
        is_json = request.scope["path"].endswith(".json")
        with room(), request.state.context.filling_spool() as file:
            if is_json:
                _write_json(file, rows())
            else:
                _write_csv(file, shape, rows())
        return file_response(file, "application/json" if is_json else "text/csv")

    return unless_unchanged(request, study_id, respond)


def _write_json(file: IO[bytes], rows: Iterable[Answer]) -> None:
    file.write(b"[")
    for number, row in enumerate(rows):
        file.write(b"," + to_json(row) if number else to_json(row))
    file.write(b"]")
    file.seek(0)


def _write_csv(file: IO[bytes], shape: type[Answer], rows: Iterable[Answer]) -> None:
    records = (row.model_dump(mode="json") for row in rows)
    # Some columns come only with some families.
    first = list(islice(records, 1))
    header = (
        list(first[0]) if first else [name for name, one in shape.model_fields.items() if not one.exclude_if]
    )
    write_table("csv", header, (list(record.values()) for record in chain(first, records)), file)
