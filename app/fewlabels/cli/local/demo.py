"""Run a server that has something to look at."""

import os
import tempfile
from pathlib import Path

import typer

from fewlabels.cli.local.serve import Port, run_server
from fewlabels.cli.local.setting_up import settings_with
from fewlabels.service.base.context import Context
from fewlabels.service.upkeep.demo import create_demo


def demo(port: Port = None) -> None:
    """Start a throw-away server with a synthetic study part-way through."""
    with tempfile.TemporaryDirectory(prefix="fewlabels-demo-") as folder:
        scratch = {"database_url": str(Path(folder) / "demo.db"), "cache_dir": Path(folder) / "cache"}
        os.environ.pop("FEWLABELS_ADMIN_TOKEN", None)
        settings = settings_with(host="127.0.0.1", port=port, workers=1, **scratch)
        with Context(settings) as context:
            study = create_demo(context)
        typer.echo(f"A synthetic study: http://{settings.host}:{settings.port}/studies/{study.id}")
        typer.echo("Nothing entered here is kept. For real work, run `fewlabels serve`.")
        run_server(settings)
