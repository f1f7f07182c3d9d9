"""Tokens. Only a digest is stored; a secret is long and random, so a fast hash is enough."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection, bindparam, insert, select, update

from fewlabels.schemas.base import Role
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.lookup import fetch
from fewlabels.service.base.stamps import new_id, now
from fewlabels.store.schema import studies, tokens
from fewlabels.store.statements import insert_rows

ANY_TOKEN = select(tokens.c.id).limit(1)
LIVE_TOKEN = select(tokens.c.id, tokens.c.name, tokens.c.role, tokens.c.study_id).where(
    tokens.c.digest == bindparam("digest"), tokens.c.revoked_at.is_(None)
)


@dataclass(frozen=True)
class Token:
    id: str
    name: str
    role: Role
    study_id: str | None
    created_at: datetime
    revoked_at: datetime | None


def create_token(context: Context, name: str, role: Role, study_id: str | None = None) -> tuple[Token, str]:
    """The token and its secret, which cannot be had again."""
    if not name.strip():
        raise Refusal("invalid_request", "A token needs a name: the history shows it beside what it records.")
    token = Token(new_id("tk"), name.strip(), role, study_id, now(), None)
    secret = f"fl_{secrets.token_urlsafe(32)}"
    with context.database.write() as connection:
        if study_id is not None:
            fetch(connection, studies, study_id)
        connection.execute(insert(tokens), {**vars(token), "digest": _digest(secret)})
    return token, secret


def install_admin_token(context: Context) -> None:
    """Make the secret in the settings an admin token, in place of the one that was there before."""
    if context.settings.admin_token is None:
        return
    digest = _digest(context.settings.admin_token.get_secret_value())
    with context.database.write() as connection:
        if connection.scalar(select(tokens.c.id).where(tokens.c.digest == digest)) is None:
            token = Token("tk_environment", "admin", "admin", None, now(), None)
            insert_rows(
                connection, tokens, [{**vars(token), "digest": digest}], or_update=["digest", "revoked_at"]
            )


def list_tokens(context: Context) -> list[Token]:
    shown = [column for column in tokens.c if column.name != "digest"]
    with context.database.connect() as connection:
        return [Token(**row) for row in connection.execute(select(*shown).order_by("created_at")).mappings()]


def revoke_token(context: Context, token_id: str) -> None:
    with context.database.write() as connection:
        if fetch(connection, tokens, token_id).revoked_at is None:
            connection.execute(update(tokens).where(tokens.c.id == token_id).values(revoked_at=now()))


def has_tokens(context: Context) -> bool:
    """Revoked tokens count, so that revoking the last one does not reopen the server."""
    with context.database.connect() as connection:
        return _has_tokens(connection)


def identify(context: Context, secret: str | None) -> Caller | None:
    """The secret's owner, or None while no token exists."""
    with context.database.connect() as connection:
        if secret and (token := connection.execute(LIVE_TOKEN, {"digest": _digest(secret)}).first()):
            return Caller(*token)
        if not _has_tokens(connection):
            return None
    cause = "The token is unknown or was revoked." if secret else "This server needs a token."
    raise Refusal(
        "unauthorized",
        f"{cause} Send one as `Authorization: Bearer`, or as the Basic password. "
        "An operator makes them with `fewlabels token create`.",
    )


def _has_tokens(connection: Connection) -> bool:
    return connection.scalar(ANY_TOKEN) is not None


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
