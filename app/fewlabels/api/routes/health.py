"""The route that load balancers and health checks ask."""

from typing import Literal

from fewlabels.api.dependencies import TheContext
from fewlabels.api.routing import needs, new_router
from fewlabels.schemas.base import Answer
from fewlabels.service.access.tokens import has_tokens

router = new_router("operations", prefix="")


class Health(Answer):
    status: Literal["ok"] = "ok"


@router.get("/healthz", openapi_extra=needs(None))
def get_health(context: TheContext) -> Health:
    """200 while the server can read its database."""
    has_tokens(context)
    return Health()
