"""The API as an ASGI application."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache, partial
from typing import Any

from fastapi import FastAPI
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware

from fewlabels.api.lanes import open_lanes
from fewlabels.api.middleware import Methods, Stopping
from fewlabels.api.openapi import build_openapi
from fewlabels.api.problems import problem_response
from fewlabels.api.routes import (
    batches,
    bundles,
    claims,
    dashboards,
    datasets,
    fits,
    health,
    images,
    measurements,
    metrics,
    questions,
    responses,
    second_readings,
    studies,
    tokens,
    webhooks,
)
from fewlabels.release import RELEASE
from fewlabels.service.access.tokens import install_admin_token
from fewlabels.service.base.context import Context
from fewlabels.service.base.settings import Settings
from fewlabels.service.upkeep.old_pools import complete_pools
from fewlabels.service.upkeep.sweeping import sweeping
from fewlabels.service.webhooks.sending import delivering

# Requests are matched in this order, so the busiest routes come first.
ROUTES = (
    measurements,
    batches,
    claims,
    fits,
    studies,
    questions,
    responses,
    second_readings,
    images,
    datasets,
    bundles,
    dashboards,
    tokens,
    webhooks,
    metrics,
    health,
)


def create_api(settings: Settings) -> FastAPI:
    @asynccontextmanager
    async def lifespan(_app: FastAPI) -> AsyncIterator[dict[str, Any]]:
        with Context(settings) as context, sweeping(context), delivering(context):
            install_admin_token(context)
            complete_pools(context)
            yield {"context": context, "lanes": open_lanes(settings)}

    app = FastAPI(
        title="Fewlabels",
        version=RELEASE,
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        exception_handlers={HTTPException: problem_response},
    )
    for module in ROUTES:
        app.include_router(module.router)
    app.add_middleware(Stopping)
    app.add_middleware(Methods)
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["*"],
            allow_headers=["*"],
            expose_headers=["ETag", "Location", "Content-Disposition", "Retry-After"],
        )
    app.openapi = cache(partial(build_openapi, app))  # type: ignore[method-assign]
    return app
