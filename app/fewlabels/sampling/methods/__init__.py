"""One file for each method."""

from fewlabels import kinds
from fewlabels.sampling.method import Method
from fewlabels.sampling.pilots.pilot import PILOT

METHODS: dict[str, Method] = kinds.load(__name__, kinds.Method, "METHOD")


def method_of(kind: str, method: str) -> Method:
    """A pilot is a plain random sample, whatever method its request names."""
    return PILOT if kind == "pilot" else METHODS[method]
