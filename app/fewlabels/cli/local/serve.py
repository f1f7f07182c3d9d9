"""Run the server, on a database or on a synthetic study."""

import os
import tempfile
from pathlib import Path
from typing import Annotated

import typer
import uvicorn

from fewlabels.api.credentials import is_loopback
from fewlabels.cli.local.setting_up import DatabaseUrl, settings_with
from fewlabels.schemas.questions import AnswerOptions
from fewlabels.service.access.tokens import has_tokens, install_admin_token
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.settings import Settings
from fewlabels.service.fits.answers.questions import get_answer
from fewlabels.service.upkeep.demo import DEMO, create_demo

Port = Annotated[int | None, typer.Option(help="Default: 8000.")]
# Event streams never end by themselves, and would hold a stopping server for ever.
SHUTDOWN_SECONDS = 5


def serve(
    host: Annotated[
        str | None, typer.Option(help="Default: 127.0.0.1. Any other needs a token to exist.")
    ] = None,
    port: Port = None,
    database: DatabaseUrl = None,
    workers: Annotated[int | None, typer.Option(help="How many processes. Default: 1.")] = None,
) -> None:
    settings = settings_with(host=host, port=port, database_url=database, workers=workers)
    with Context(settings) as context:
        install_admin_token(context)
        if not is_loopback(settings.host) and not has_tokens(context):
            raise Refusal(
                "forbidden",
                f"No token exists, so anyone who could reach {settings.host} could change everything. Run "
                "`fewlabels token create NAME --role admin`, or set FEWLABELS_ADMIN_TOKEN, and start again.",
            )
        typer.echo(f"Database: {context.database.name}")
    run_server(settings)


def demo(port: Port = None) -> None:
    with tempfile.TemporaryDirectory(prefix="fewlabels-demo-") as folder:
        scratch = {"database_url": str(Path(folder) / "demo.db"), "cache_dir": Path(folder) / "cache"}
        os.environ.pop("FEWLABELS_ADMIN_TOKEN", None)
        settings = settings_with(host="127.0.0.1", port=port, workers=1, **scratch)
        with Context(settings) as context:
            study = create_demo(context)
            answer = get_answer(context, DEMO, study.id, study.questions[0].name, AnswerOptions())
        typer.echo(f"{answer}\n")
        typer.echo(f"A synthetic study: http://{settings.host}:{settings.port}/studies/{study.id}")
        typer.echo("Nothing entered here is kept. For real work, run `fewlabels serve`.")
        run_server(settings)


def run_server(settings: Settings) -> None:
    # Worker processes read their settings from the environment.
    os.environ["FEWLABELS_DATABASE_URL"] = settings.database_url
    os.environ["FEWLABELS_CACHE_DIR"] = str(settings.cache_dir)
    uvicorn.run(
        "fewlabels.web.app:create_server_app",
        factory=True,
        host=settings.host,
        port=settings.port,
        workers=settings.workers,
        access_log=settings.access_log,
        server_header=False,
        timeout_keep_alive=75,
        timeout_graceful_shutdown=SHUTDOWN_SECONDS,
        # A worker that is busy with a large pool answers its supervisor late.
        timeout_worker_healthcheck=60,
    )
