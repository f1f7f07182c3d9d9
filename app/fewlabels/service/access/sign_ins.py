"""A browser's sign-in: a cookie to read with, and a key to write with.

A browser sends a cookie to every port of a host, and keeps the key to this server's own pages. The cookie
is the key's digest and the database has the cookie's, so neither gives away the one before it.
"""

import hmac
import secrets
from datetime import timedelta

from sqlalchemy import bindparam, delete, insert, select

from fewlabels.service.access.tokens import LIVE_TOKENS, digest_of, identify
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.stamps import now
from fewlabels.store.schema import sign_ins, tokens

LIFETIME = timedelta(days=30)
ITS_TOKEN = select(sign_ins.c.token_digest).where(
    sign_ins.c.digest == bindparam("digest"), sign_ins.c.expires_at > bindparam("now")
)
SIGNED_IN = LIVE_TOKENS.where(tokens.c.digest == ITS_TOKEN.scalar_subquery())


def start_sign_in(context: Context, secret: str) -> tuple[str, str]:
    """The cookie and the key, for a token that is known."""
    cookie = digest_of(key := secrets.token_urlsafe(32))
    stored = {"digest": digest_of(cookie), "token_digest": digest_of(secret), "expires_at": now() + LIFETIME}
    with context.database.write() as connection:
        connection.execute(delete(sign_ins).where(sign_ins.c.expires_at < now()))
        connection.execute(insert(sign_ins), stored)
    return cookie, key


def end_sign_in(context: Context, cookie: str) -> None:
    if cookie:
        with context.database.write() as connection:
            connection.execute(delete(sign_ins).where(sign_ins.c.digest == digest_of(cookie)))


def signed_in_as(context: Context, cookie: str) -> Caller | None:
    """As `identify` does for a token."""
    with context.database.connect() as connection:
        token = connection.execute(SIGNED_IN, {"digest": digest_of(cookie), "now": now()}).first()
    return Caller(*token) if token else identify(context, None)


def is_key_of(cookie: str, key: str) -> bool:
    return hmac.compare_digest(digest_of(key).encode(), cookie.encode(errors="replace"))
