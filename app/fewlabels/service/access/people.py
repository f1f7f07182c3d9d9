"""Tokens as an admin manages them over HTTP. Unlike an operator at a shell, they must leave a way back in."""

from sqlalchemy import select

from fewlabels.schemas.base import Page, Window
from fewlabels.schemas.tokens import MadeToken, NewToken, Token
from fewlabels.service.access.tokens import list_tokens, mark_revoked, new_token, store_token
from fewlabels.service.base.callers import LOCAL, Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.retries import idempotent, keep_receipt
from fewlabels.store.schema import tokens

FULL_ADMINS = (
    select(tokens.c.id)
    .where(tokens.c.role == "admin", tokens.c.study_id.is_(None), tokens.c.revoked_at.is_(None))
    .order_by(tokens.c.id)
)


def make_token(context: Context, caller: Caller, request: NewToken) -> MadeToken:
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


def page_of_tokens(context: Context, window: Window) -> Page[Token]:
    found = list_tokens(context)
    return Page[Token](items=found[window.offset : window.offset + window.limit], total=len(found))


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
