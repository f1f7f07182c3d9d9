"""Send the stored messages, signed as Standard Webhooks says. One may arrive twice, with the same id."""

import asyncio
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import timedelta
from functools import cache

import httpx
from sqlalchemy import select, update
from standardwebhooks import Webhook

from fewlabels.service.base.chores import repeating
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.lookup import Record
from fewlabels.service.base.stamps import now
from fewlabels.service.webhooks.addresses import checked_addresses
from fewlabels.service.webhooks.watching import watch
from fewlabels.store.schema import deliveries, webhooks

SEND_SECONDS, WATCH_SECONDS = 1, 3
CONNECT_SECONDS, ANSWER_SECONDS = 5, 15
# After each failure, for about three days in all.
PAUSES = (5, 30, 300, 1800, *(3600 * hours for hours in (2, 5, 10, 14, 20, 24)))
# No other process takes a message that is being sent, unless this one has died.
LEASE = timedelta(seconds=4 * ANSWER_SECONDS)
AT_ONCE = 20
UNSENT = select(deliveries, webhooks.c.url, webhooks.c.secret).join(webhooks).order_by(deliveries.c.due_at)

_certificates = cache(httpx.create_ssl_context)


@contextmanager
def delivering(context: Context) -> Iterator[None]:
    with repeating(lambda: watch(context), WATCH_SECONDS), repeating(lambda: send_due(context), SEND_SECONDS):
        yield


def send_due(context: Context) -> None:
    if not (taken := _take(context)):
        return
    errors = asyncio.run(_send_all(context, taken))
    with context.database.write() as connection:
        for one, error in zip(taken, errors, strict=True):
            due_at = (
                now() + timedelta(seconds=PAUSES[one.tries]) if error and one.tries < len(PAUSES) else None
            )
            connection.execute(
                update(deliveries).where(deliveries.c.id == one.id).values(due_at=due_at, error=error)
            )


def _take(context: Context) -> list[Record]:
    with context.database.connect() as connection:
        due = connection.execute(UNSENT.where(deliveries.c.due_at <= now()).limit(AT_ONCE)).all()
    if not due:
        return []
    lease = update(deliveries).values(tries=deliveries.c.tries + 1, due_at=now() + LEASE)
    with context.database.write() as connection:
        return [
            one
            for one in sorted(due, key=lambda one: one.id)
            if connection.execute(
                lease.where(deliveries.c.id == one.id, deliveries.c.tries == one.tries)
            ).rowcount
        ]


async def _send_all(context: Context, messages: Sequence[Record]) -> list[str | None]:
    return await asyncio.gather(*(_send(context, one) for one in messages))


async def _send(context: Context, message: Record) -> str | None:
    """What went wrong, if anything did."""
    try:
        # For the whole exchange: a receiver that answers byte by byte meets no limit on a single read.
        async with asyncio.timeout(ANSWER_SECONDS):
            addresses = await asyncio.to_thread(
                checked_addresses, message.url, context.settings.webhook_networks
            )
            for address in addresses[:-1]:
                with suppress(httpx.ConnectError, httpx.ConnectTimeout):
                    return await _post(message, address)
            return await _post(message, addresses[-1])
    except Refusal as refusal:
        return str(refusal)
    except (TimeoutError, httpx.TimeoutException):
        return "The receiver did not answer in time."
    except (httpx.HTTPError, httpx.InvalidURL, OSError) as error:
        return f"The receiver could not be reached: {str(error)[:200] or type(error).__name__}"


async def _post(message: Record, address: str) -> str | None:
    url, at = httpx.URL(message.url), now()
    headers = {
        "Host": url.netloc.decode(),
        "Content-Type": "application/json",
        "webhook-id": message.id,
        "webhook-timestamp": str(int(at.timestamp())),
        "webhook-signature": Webhook(message.secret).sign(message.id, at, message.body),
    }
    timeout = httpx.Timeout(None, connect=CONNECT_SECONDS)
    async with (
        # No proxy of the environment's, which would look the name up again.
        httpx.AsyncClient(verify=_certificates(), trust_env=False, timeout=timeout) as client,
        client.stream(
            "POST",
            url.copy_with(host=address),
            headers=headers,
            content=message.body,
            extensions={"sni_hostname": url.raw_host.decode()},
        ) as response,
    ):
        hint = " Redirects are not followed." * response.is_redirect
        return None if response.is_success else f"The receiver answered {response.status_code}.{hint}"
