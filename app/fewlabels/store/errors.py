"""Why the database cannot be used."""

from sqlalchemy.exc import SQLAlchemyError


class StoreError(Exception):
    """The message is meant for an operator, and names the remedy."""


class Locked(SQLAlchemyError):
    def __init__(self) -> None:
        super().__init__(
            "Another change is taking long. Nothing was stored; keep what you sent and try again."
        )
