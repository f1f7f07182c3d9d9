"""Calls over HTTP: retries, idempotency keys, paging and errors."""

import inspect
import itertools
import os
import random
import re
import ssl
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping
from time import sleep
from typing import Any, Self, TypeVar

import httpx
from pydantic import BaseModel, ValidationError

from fewlabels.client.bodies import Upload, as_json
from fewlabels.client.errors import ApiError, Unreachable, error_for, problem_in, unexpected_answer
from fewlabels.schemas.base import Page

A = TypeVar("A", bound=BaseModel)
F = TypeVar("F", bound=Callable[..., Any])
Fields = Mapping[str, Any]

DEFAULT_URL = "http://127.0.0.1:8000"
PAGE_ITEMS = 10_000
CONNECT_SECONDS = 10
FIRST_PAUSE_SECONDS = 0.25
LONGEST_PAUSE_SECONDS = 30
PASSING_STATUSES = (502, 503, 504)
PASSING_ERRORS = (httpx.NetworkError, httpx.TimeoutException, httpx.RemoteProtocolError, httpx.ProxyError)
NEVER_SENT = (httpx.ConnectError, httpx.ConnectTimeout)


class Connection:
    def __init__(
        self,
        url: str | None = None,
        *,
        token: str | None = None,
        timeout: float | None = 600,
        retries: int = 5,
        transport: httpx.BaseTransport | None = None,
    ) -> None:
        token = (os.environ.get("FEWLABELS_TOKEN", "") if token is None else token).strip()
        if not re.fullmatch(r"[!-~]*", token):
            raise ValueError("The token has spaces or unusual characters. Copy it again, and nothing else.")
        if retries < 0:
            raise ValueError(f"retries must be 0 or more, not {retries}.")
        address = _address(url or os.environ.get("FEWLABELS_URL") or DEFAULT_URL)
        self._retries = retries
        self._shown_url = address.copy_with(userinfo=b"")
        self._http = httpx.Client(
            base_url=address,
            headers={"Authorization": f"Bearer {token}"} if token else None,
            timeout=httpx.Timeout(timeout, connect=min(timeout or CONNECT_SECONDS, CONNECT_SECONDS)),
            transport=transport,
            # Apart from `trust_env`, which would turn SSL_CERT_FILE off together with the proxy.
            verify=httpx.create_ssl_context() if address.scheme == "https" and not transport else True,
            # A site's proxy would look for localhost on its own machine.
            trust_env=address.host not in ("localhost", "127.0.0.1", "::1"),
        )

    def close(self) -> None:
        """Close idle connections. A `with` block does this at its end."""
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _get(self, shape: type[A], path: str, /, **query: Any) -> A:
        return parse(shape, self._send("GET", path, query))

    def _file(self, path: str, /, **query: Any) -> bytes:
        return self._send("GET", path, query).content

    def _patch(self, shape: type[A], path: str, body: Fields) -> A:
        """Here None is sent, to clear a field."""
        return parse(shape, self._send("PATCH", path, body=body))

    def _post(self, shape: type[A], path: str, body: Fields | Upload, /, **query: Any) -> A:
        return parse(shape, self._send("POST", path, query, body))

    def _list(self, shape: type[A], path: str, /, **query: Any) -> list[A]:
        return list(self._pages(shape, path, **query))

    def _pages(self, shape: type[A], path: str, /, **query: Any) -> Iterator[A]:
        page_shape: type[Page[A]] = Page[shape]  # type: ignore[valid-type]
        offset = 0
        while True:
            # `next` itself is not followed: it would lack the prefix that a proxy puts before the path.
            page = self._get(page_shape, path, **query, limit=PAGE_ITEMS, offset=offset)
            yield from page.items
            if page.next is None:
                return
            offset += len(page.items)

    def _send(
        self,
        method: str,
        path: str,
        query: Fields | None = None,
        body: Fields | Upload | None = None,
        *,
        headers: Mapping[str, str] | None = None,
        stream: bool = False,
    ) -> httpx.Response:
        """A successful answer. Every try is the same request, so the server acts on it once."""
        request = self._request(method, path, query or {}, body, dict(headers or {}))
        may_have_arrived = False
        for tries in itertools.count(1):
            try:
                response = self._http.send(request, stream=stream)
                if response.is_success:
                    return response
                problem = problem_in(response)
            except httpx.RequestError as error:
                may_have_arrived |= not isinstance(error, NEVER_SENT)
                if tries > self._retries or not isinstance(error, PASSING_ERRORS) or _is_untrusted(error):
                    raise self._unreachable(error, may_have_arrived and method != "GET") from error
                sleep(_pause(tries, ""))
                continue
            if method == "DELETE" and may_have_arrived and problem.code == "not_found":
                return response
            if tries > self._retries or response.status_code not in PASSING_STATUSES:
                break
            may_have_arrived = True
            sleep(_pause(tries, response.headers.get("retry-after", "")))
        raise error_for(problem)

    def _request(
        self, method: str, path: str, query: Fields, body: Fields | Upload | None, headers: dict[str, str]
    ) -> httpx.Request:
        if method == "POST":
            headers["Idempotency-Key"] = uuid.uuid4().hex
        content: bytes | Upload | None = None
        if isinstance(body, Upload):
            content = body
            headers |= {"Content-Type": "application/octet-stream", "Content-Length": str(body.size)}
        elif body is not None:
            content = as_json(body)
            headers["Content-Type"] = "application/json"
        params = {name: _parameter(value) for name, value in given(query).items()}
        return self._http.build_request(method, path, params=params, content=content, headers=headers)

    def _unreachable(self, error: httpx.RequestError, may_have_acted: bool) -> Unreachable:
        remedy = "Check the URL, and that the server is running."
        if _is_untrusted(error):
            remedy = (
                "If its certificate is from an authority of your own, name that one's file in SSL_CERT_FILE."
            )
        if may_have_acted:
            remedy = "The request may have been carried out: look before you repeat it."
        return Unreachable(
            f"No answer from {self._shown_url}: {str(error) or type(error).__name__}. {remedy}"
        )


def parse(shape: type[A], response: httpx.Response) -> A:
    try:
        return shape.model_validate_json(response.content)
    except ValidationError as error:
        raise ApiError(unexpected_answer(response)) from error


def given(fields: Fields) -> dict[str, Any]:
    """None leaves a field to the server's default."""
    return {name: value for name, value in fields.items() if value is not None}


def takes(request: type[BaseModel], *left_out: str) -> Callable[[F], F]:
    """A method's `**options` are the request's fields. `help` and a notebook show them by name."""

    def describe(method: F) -> F:
        signature = inspect.signature(method)
        *own, options = signature.parameters.values()
        fields = [
            inspect.Parameter(name, options.KEYWORD_ONLY, default=..., annotation=field.annotation)
            for name, field in request.model_fields.items()
            if name not in (*left_out, *signature.parameters)
        ]
        method.__signature__ = signature.replace(parameters=own + fields)  # type: ignore[attr-defined]
        return method

    return describe


def id_of(thing: BaseModel | str) -> str:
    identifier = thing if isinstance(thing, str) else getattr(thing, "id", thing)
    if identifier is None:
        raise ValueError("There is no id. A dry run stores nothing: upload the file without dry_run.")
    if not isinstance(identifier, str) or not re.fullmatch(r"[\w-]+", identifier):
        raise ValueError(f"{identifier!r} is not an id. Ids look like st_9b1e77c0d2a45f18.")
    return identifier


def study_path(study: BaseModel | str, part: str = "") -> str:
    return f"/v1/studies/{id_of(study)}{part}"


def _parameter(value: Any) -> Any:
    if isinstance(value, BaseModel):
        return id_of(value)
    if isinstance(value, Mapping):
        return [f"{column}:{choice}" for column, choice in value.items()]
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else value


def _address(url: str) -> httpx.URL:
    try:
        address = httpx.URL(url)
    except httpx.InvalidURL:
        address = httpx.URL()
    if address.scheme not in ("http", "https") or not address.host:
        raise ValueError(f"{url!r} is not a server's URL. Give one such as http://127.0.0.1:8000.")
    return address


def _is_untrusted(error: BaseException | None) -> bool:
    """httpx reports a bad certificate as any other failure to connect."""
    while error and not isinstance(error, ssl.SSLCertVerificationError):
        error = error.__cause__ or error.__context__
    return error is not None


def _pause(tries: int, retry_after: str) -> float:
    asked = int(retry_after) if retry_after.isdecimal() else 0
    # The jitter keeps a lab's clients from all coming back at once.
    backoff = FIRST_PAUSE_SECONDS * 2 ** min(tries - 1, 16) * random.SystemRandom().uniform(0.75, 1.25)
    return min(max(asked, backoff), LONGEST_PAUSE_SECONDS)
