"""The application's route table."""

from typing import NamedTuple

from fastapi import routing

# Older FastAPI keeps its routes in a flat list.
iter_route_contexts = getattr(routing, "iter_route_contexts", iter)


class Route(NamedTuple):
    method: str
    path: str
    name: str
    role: str
    narrows: bool
    in_schema: bool
    parameters: frozenset[str]


def _parameters(route):
    asked = route.dependant.query_params if getattr(route, "dependant", None) else ()
    return frozenset(
        name for one in asked for name in getattr(one.field_info.annotation, "model_fields", [one.alias])
    )


def route_table(app):
    """A route that names no role counts as public, which a test allows to only a few."""
    return [
        Route(
            method,
            route.path,
            route.name,
            access.get("x-role", "public"),
            access.get("x-narrows", False),
            getattr(route, "include_in_schema", False),
            _parameters(route),
        )
        for route in iter_route_contexts(app.routes)
        for access in [getattr(route, "openapi_extra", None) or {}]
        for method in sorted((route.methods or {"GET"}) - {"HEAD"})
    ]
