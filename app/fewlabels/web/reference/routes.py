"""The API reference, made from the OpenAPI document so that it works with no internet."""

import json
from collections import defaultdict
from typing import Any

from fastapi import Request, Response
from markupsafe import Markup

from fewlabels.api.routing import needs
from fewlabels.web.shared.pages import page_router, render

router = page_router()

Schema = dict[str, Any]

BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
# Larger bounds only keep a number within its database column.
LARGEST_BOUND_SHOWN = 10**8


@router.get("/docs", openapi_extra=needs(None))
def reference_page(request: Request) -> Response:
    document = request.app.openapi()
    by_tag = defaultdict(list)
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            by_tag[operation["tags"][0]].append({"path": path, "method": method.upper(), **operation})
    # The order in which a study meets them.
    first = [
        tag for tag in ("datasets", "studies", "batches", "claims", "measurements", "fits") if tag in by_tag
    ]
    return render(
        request,
        "reference/reference.html",
        document=document,
        operations={tag: by_tag[tag] for tag in (*first, *by_tag)},
        type_of=type_of,
        example_of=example_of,
    )


def type_of(schema: Schema) -> Markup:
    """A schema in a few words, with links to the named ones."""
    if "$ref" in schema:
        return Markup('<a href="#schema-{0}">{0}</a>').format(schema["$ref"].rpartition("/")[2])
    if choices := schema.get("anyOf") or schema.get("oneOf"):
        return Markup(" or ").join(type_of(choice) for choice in choices)
    if values := schema.get("enum") or ([schema["const"]] if "const" in schema else None):
        return Markup(" ").join(Markup("<code>{}</code>").format(value) for value in values)
    if schema.get("type") == "array":
        return Markup("list of {}").format(_grouped(schema.get("items", {})))
    if isinstance(values := schema.get("additionalProperties"), dict):
        return Markup("object of {}").format(_grouped(values))
    if fields := schema.get("properties"):
        return Markup("fields: {}").format(", ".join(fields))
    bounds = [
        f"{sign} {schema[name]:.10g}"
        for name, sign in BOUNDS.items()
        if schema.get(name, LARGEST_BOUND_SHOWN) < LARGEST_BOUND_SHOWN
    ]
    return Markup("{} {}").format(schema.get("format") or schema.get("type", "anything"), ", ".join(bounds))


def example_of(content: Schema, document: Schema) -> str | None:
    name = content.get("schema", {}).get("$ref", "").rpartition("/")[2]
    example = (
        content.get("example") or document["components"]["schemas"].get(name, {}).get("examples", [""])[0]
    )
    return example if isinstance(example, str) else json.dumps(example, indent=2)


def _grouped(schema: Schema) -> Markup:
    return Markup("({})").format(type_of(schema)) if {"anyOf", "oneOf"} & set(schema) else type_of(schema)
