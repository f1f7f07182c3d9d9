"""Routes for tokens."""

from typing import Annotated

from fastapi import Path, Request, Response

from fewlabels.api.dependencies import Paging, RetryingCaller, TheContext, linked
from fewlabels.api.routing import needs, new_router
from fewlabels.schemas.base import Page
from fewlabels.schemas.tokens import MadeToken, NewToken, Token
from fewlabels.service.access import tokens
from fewlabels.service.base.lookup import page_of

router = new_router("tokens")

TokenId = Annotated[
    str, Path(description="The token's id, not its secret.", examples=["tk_84d0b6f2c1e97a35"])
]


@router.post(
    "/tokens", status_code=201, openapi_extra=needs("admin", "not_found", "admin_needed", "secret_not_kept")
)
def create_token(
    response: Response, context: TheContext, caller: RetryingCaller, token: NewToken
) -> MadeToken:
    """Make a token, and give its secret this once. The first must be an admin's, and ends open access.

    `/sign-in#token=SECRET` is a link that signs a browser in. A browser sends no server what follows the `#`.
    """
    response.headers["Cache-Control"] = "no-store"
    return tokens.make_token(context, caller, token)


@router.get("/tokens", openapi_extra=needs("admin"))
def list_tokens(request: Request, context: TheContext, window: Paging) -> Page[Token]:
    """The tokens, oldest first, revoked ones too."""
    return linked(request, window, page_of(tokens.list_tokens(context), window))


@router.delete("/tokens/{token_id}", status_code=204, openapi_extra=needs("admin", "admin_needed"))
def revoke_token(context: TheContext, token_id: TokenId) -> None:
    """Stop a token from working, at once, unless it is the last admin's. What it recorded stays."""
    tokens.revoke_unless_last_admin(context, token_id)
