"""Whether a draw's request makes sense, before any row is read."""

import math

from fewlabels.errors import PoolError
from fewlabels.frame.frame import Frame
from fewlabels.pool.pool import Pool
from fewlabels.sampling.methods import METHODS
from fewlabels.sampling.request import DrawRequest
from fewlabels.sampling.room import Room


def check_request(request: DrawRequest, pool: Pool) -> None:
    Room(request.max_rows, request.max_cost).require(request.size or 1, request.spend or 0)
    if fault := _name_fault(request) or _size_fault(request, pool.frame) or _method_fault(request):
        raise PoolError("invalid_request", fault)
    if fault := METHODS[request.method].lacks(pool.family):
        raise PoolError("invalid_request", fault)


def _name_fault(request: DrawRequest) -> str | None:
    for name, value, allowed in (
        ("kind", request.kind, ("pilot", "optimal")),
        ("method", request.method, tuple(METHODS)),
        ("criterion", request.criterion, ("A", "L", "D")),
    ):
        if value not in allowed:
            return f"{name} must be one of {', '.join(allowed)}, not {value!r}."
    return None


def _size_fault(request: DrawRequest, frame: Frame) -> str | None:
    if (request.size is None) == (request.spend is None):
        return "Give either size (rows) or spend (money), and not both."
    if request.size is not None and request.size < 1:
        return f"size must be at least 1, not {request.size}."
    if request.max_cost is not None and frame.cost is None:
        return "A cap on cost needs a study with a cost column."
    if request.spend is None:
        return None
    if frame.cost is None:
        return "spend needs a study with a cost column. Give size instead."
    if METHODS[request.method].with_replacement:
        return f"{request.method} makes a fixed number of draws. Give a size, or spend with another method."
    return None if 0 < request.spend < math.inf else f"spend must be a positive amount, not {request.spend}."


def _method_fault(request: DrawRequest) -> str | None:
    method = METHODS[request.method]
    if request.kind == "pilot" and (not method.random or request.focus is not None):
        return "A pilot is a random sample. For method design or a focus, draw an optimal batch."
    if request.kind == "optimal" and request.stratify_by is not None:
        return "Only a pilot can be stratified. Leave the levels out, or draw a pilot."
    if len(request.responses) > 1 and request.kind == "optimal" and not method.serves_several:
        return f"Method {method.name} goes by one response's noise. Name one response, or use method sample."
    if request.criterion not in method.criteria:
        able = " or ".join(name for name, other in METHODS.items() if request.criterion in other.criteria)
        own = " or ".join(method.criteria)
        return f"Criterion {request.criterion} needs method {able}; with {method.name}, use {own}."
    if request.focus is not None and request.criterion != "A":
        return f"A focus replaces criterion {request.criterion}. Give one or the other."
    return None
