"""How long a request's lists may be. Each states its limit, and `api/body_limits.py` holds a body to it."""

from dataclasses import dataclass
from typing import Any

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler


@dataclass(frozen=True)
class Limit:
    """For a list or a mapping whose length a setting bounds. A fixed bound is a `max_length`."""

    setting: str
    # Whether all such lists of one field count together.
    in_all: bool = False
    # Checking stops at the first faulty entry, since a fault takes a thousand times its room in the body.
    fail_fast: bool = True

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> Any:
        return {**handler(source), "fail_fast": self.fail_fast}

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> Any:
        return handler(schema) | {"x-limit-in-all" if self.in_all else "x-limit": self.setting}
