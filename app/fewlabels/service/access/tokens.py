"""Tokens. Only a digest is stored; a secret is long and random, so a fast hash is enough."""

import hashlib
import secrets
from unicodedata import normalize

from sqlalchemy import Connection, bindparam, exists, insert, select, update

from fewlabels.schemas.base import Role
from fewlabels.schemas.tokens import MadeToken, NewToken, Token
from fewlabels.service.base.callers import LOCAL, Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.lookup import fetch
from fewlabels.service.base.retries import idempotent, keep_receipt
from fewlabels.service.base.stamps import new_id, now
from fewlabels.store.schema import claims, studies, tokens
from fewlabels.store.statements import upsert

ANY_TOKEN = select(tokens.c.id).limit(1)
LIVE_TOKENS = select(tokens.c.id, tokens.c.name, tokens.c.role, tokens.c.study_id).where(
    tokens.c.revoked_at.is_(None)
)
LIVE_TOKEN = LIVE_TOKENS.where(tokens.c.digest == bindparam("digest"))
FULL_ADMINS = (
    select(tokens.c.id)
    .where(tokens.c.role == "admin", tokens.c.study_id.is_(None), tokens.c.revoked_at.is_(None))
    .order_by(tokens.c.id)
)


def create_token(context: Context, name: str, role: Role, study_id: str | None = None) -> tuple[Token, str]:
    """The token and its secret, which cannot be had again."""
    token, secret = new_token(name, role, study_id)
    with context.database.write() as connection:
        store_token(connection, token, secret)
    return token, secret


def new_token(name: str, role: Role, study_id: str | None) -> tuple[Token, str]:
    if not name.strip():
        raise Refusal("invalid_request", "A token needs a name: the history shows it beside what it records.")
    token = Token(
        id=new_id("tk"), name=name.strip(), role=role, study_id=study_id, created_at=now(), revoked_at=None
    )
    return token, f"fl_{secrets.token_urlsafe(32)}"


def store_token(connection: Connection, token: Token, secret: str) -> None:
    if token.study_id is not None:
        fetch(connection, studies, token.study_id)
    # Revoked ones count, as the history still has their names.
    names = set(connection.scalars(select(tokens.c.name)))
    alike = sorted(name for name in names if _folded(name) == _folded(token.name))
    if alike and token.name not in alike:
        raise Refusal(
            "invalid_request",
            f"{token.name!r} cannot be told from {alike[0]!r}. For the same person, spell it {alike[0]!r}; "
            "for someone else, choose another name.",
        )
    connection.execute(insert(tokens), dict(token, digest=digest_of(secret)))


def install_admin_token(context: Context) -> None:
    """Make the secret in the settings an admin token, in place of the one that was there before."""
    if context.settings.admin_token is None:
        return
    digest = digest_of(context.settings.admin_token.get_secret_value())
    with context.database.write() as connection:
        if connection.scalar(select(tokens.c.id).where(tokens.c.digest == digest)) is None:
            token = dict(new_token("admin", "admin", None)[0], id="tk_environment", digest=digest)
            upsert(connection, tokens, [token], ["digest", "revoked_at"])


def list_tokens(context: Context) -> list[Token]:
    shown = [column for column in tokens.c if column.name != "digest"]
    with context.database.connect() as connection:
        return [Token(**row) for row in connection.execute(select(*shown).order_by("created_at")).mappings()]


def revoke_token(context: Context, token_id: str) -> None:
    with context.database.write() as connection:
        mark_revoked(connection, token_id)


def mark_revoked(connection: Connection, token_id: str) -> None:
    token = fetch(connection, tokens, token_id)
    if token.revoked_at is None:
        connection.execute(update(tokens).where(tokens.c.id == token_id).values(revoked_at=now()))
        _end_claims(connection, token.name)


def _end_claims(connection: Connection, name: str) -> None:
    """Those held for this person, in the studies that no other token lets them work in."""
    is_theirs = (claims.c.holder == name) | (
        (claims.c.created_by == name) & claims.c.holder.not_in(select(tokens.c.name))
    )
    may_go_on = exists().where(
        tokens.c.name == name,
        tokens.c.revoked_at.is_(None),
        tokens.c.role != "viewer",
        tokens.c.study_id.is_(None) | (tokens.c.study_id == claims.c.study_id),
    )
    ending = update(claims).where(claims.c.expires_at > now(), is_theirs, ~may_go_on)
    connection.execute(ending.values(expires_at=now()))


def has_tokens(context: Context) -> bool:
    """Revoked tokens count, so that revoking the last one does not reopen the server."""
    with context.database.connect() as connection:
        return connection.scalar(ANY_TOKEN) is not None


def identify(context: Context, secret: str | None) -> Caller | None:
    """The secret's owner, or None while no token exists."""
    with context.database.connect() as connection:
        if secret and (token := connection.execute(LIVE_TOKEN, {"digest": digest_of(secret)}).first()):
            return Caller(*token)
        if connection.scalar(ANY_TOKEN) is None:
            return None
    cause = "The token is unknown or was revoked." if secret else "This server needs a token."
    raise Refusal(
        "unauthorized",
        f"{cause} Send one as `Authorization: Bearer`, or as the Basic password. "
        "An admin makes them on the People page, and an operator with `fewlabels token create`.",
    )


def _folded(name: str) -> str:
    return " ".join(normalize("NFKC", name).casefold().split())


def digest_of(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def make_token(context: Context, caller: Caller, request: NewToken) -> MadeToken:
    """Over HTTP. Unlike an operator at a shell, an admin must leave a way back in."""
    if caller.id == LOCAL.id and (request.role != "admin" or request.study_id):
        raise Refusal(
            "admin_needed",
            "Once a token exists every request needs one, so make your own first: an admin of all studies.",
        )
    token, secret = new_token(request.name, request.role, request.study_id)
    if (stored := _store(context, caller, token, secret)).id != token.id:
        raise Refusal(
            "secret_not_kept",
            f"An earlier try of this request made the token {stored.id}, whose secret is not stored. "
            "If you did not get it, revoke that token and make another.",
        )
    return MadeToken(**dict(token), token=secret)


@idempotent(Token)
def _store(context: Context, caller: Caller, token: Token, secret: str) -> Token:
    with context.database.write() as connection:
        store_token(connection, token, secret)
        return keep_receipt(connection, caller, token)


def revoke_unless_last_admin(context: Context, token_id: str) -> None:
    with context.database.write() as connection:
        # Locked, or two admins could revoke each other at the same moment.
        if connection.scalars(FULL_ADMINS.with_for_update()).all() == [token_id]:
            raise Refusal(
                "admin_needed",
                "This is the last admin of all studies, and nobody else could make a token. "
                "Make another admin first, then revoke this one.",
            )
        mark_revoked(connection, token_id)
