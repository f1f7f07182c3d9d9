"""Back up, restore, and register files that stay where they are."""

from pathlib import Path
from typing import Annotated

import typer

from fewlabels.cli.local.setting_up import DatabaseUrl, settings_with
from fewlabels.service.base.context import Context
from fewlabels.service.datasets.datasets import register_dataset
from fewlabels.service.upkeep import backups


def backup(file: Annotated[Path, typer.Argument(help="A new file.")], database: DatabaseUrl = None) -> None:
    """Copy an SQLite database, also while the server runs."""
    backups.back_up(settings_with(database_url=database).database_url, file)
    typer.echo(f"Wrote and checked {file}.")


def restore(file: Annotated[Path, typer.Argument(help="A backup.")], database: DatabaseUrl = None) -> None:
    """Put a backup in the database's place. Stop the server first."""
    kept = backups.restore(settings_with(database_url=database).database_url, file)
    typer.echo(f"Restored {file}." + (f" The database that was there is kept as {kept}." if kept else ""))


def copy(
    target: Annotated[str, typer.Argument(help="The URL of an empty database.")], database: DatabaseUrl = None
) -> None:
    """Copy everything to an empty database of either kind. Stop the server first."""
    rows = backups.copy_database(settings_with(database_url=database).database_url, target)
    typer.echo(
        ", ".join(f"{table}: {rows[table]:,}" for table in ("datasets", "studies", "events", "tokens"))
    )


def register(
    url: Annotated[str, typer.Argument(help="A folder of Parquet files, or s3://BUCKET/PREFIX.")],
    name: Annotated[str | None, typer.Option(help="Default: the folder's.")] = None,
    id_column: Annotated[
        str | None, typer.Option(help="Default: one called id or row_id, else rows are numbered.")
    ] = None,
    database: DatabaseUrl = None,
) -> None:
    """Make a dataset of Parquet files without copying them, and print its id."""
    with Context(settings_with(database_url=database)) as context:
        dataset = register_dataset(context, url, name, id_column)
    typer.echo(f"Registered {dataset.rows:,} rows and {len(dataset.columns)} columns.", err=True)
    typer.echo(dataset.id)
