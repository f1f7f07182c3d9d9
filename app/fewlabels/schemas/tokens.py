"""Tokens: who may do what."""

from datetime import datetime
from typing import Annotated

from pydantic import Field

from fewlabels.schemas.base import Answer, Name, Request, Role, examples


class NewToken(Request):
    model_config = examples({"name": "bench-1", "role": "technician"})

    name: Name
    """The person or program. The history shows it beside what they record."""
    role: Role
    study_id: Name | None = None
    """Limit the token to this study."""


class Token(Answer):
    """A token, without its secret."""

    id: str
    name: str
    role: Role
    study_id: str | None
    created_at: datetime
    revoked_at: datetime | None


class MadeToken(Token):
    """A new token, with its secret."""

    token: Annotated[str, Field(repr=False)]
    """The secret. It is not stored, and cannot be had again."""
