"""Commands that work on the database itself: backups, registered files and tokens."""

from pathlib import Path
from typing import Annotated

import typer

from fewlabels.cli.local.setting_up import DatabaseUrl, settings_with
from fewlabels.cli.showing import show_table
from fewlabels.schemas.base import Role
from fewlabels.service.access import tokens
from fewlabels.service.base.context import Context
from fewlabels.service.datasets.datasets import register_dataset
from fewlabels.service.upkeep import backups


def backup(file: Annotated[Path, typer.Argument(help="A new file.")], database: DatabaseUrl = None) -> None:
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


token_commands = typer.Typer(
    help="Make, list and revoke tokens. Run these where the database is.", no_args_is_help=True
)


@token_commands.command()
def create(
    name: Annotated[str, typer.Argument(help="The person or program; the history shows it.")],
    role: Annotated[
        Role, typer.Option(help="A viewer reads; a technician also draws and measures; an admin does all.")
    ],
    study: Annotated[str | None, typer.Option(help="Limit the token to the study with this id.")] = None,
    database: DatabaseUrl = None,
) -> None:
    """Print a new token. Once one exists, every request needs one."""
    with Context(settings_with(database_url=database)) as context:
        token, secret = tokens.create_token(context, name, role, study)
        typer.echo(f"Made {token.id} in {context.database.name}. Its secret is shown only now:", err=True)
    typer.echo(secret)


@token_commands.command("list")
def list_tokens(database: DatabaseUrl = None) -> None:
    """Show the tokens, without their secrets."""
    rows = []
    with Context(settings_with(database_url=database)) as context:
        for token in tokens.list_tokens(context):
            dates = [
                f"{moment:%Y-%m-%d}" if moment else "" for moment in (token.created_at, token.revoked_at)
            ]
            rows.append((token.id, token.name, token.role, token.study_id or "all", *dates))
    show_table(("Id", "Name", "Role", "Study", "Created", "Revoked"), rows)


@token_commands.command()
def revoke(
    token_id: Annotated[str, typer.Argument(help="From `token list`.")], database: DatabaseUrl = None
) -> None:
    """Stop a token from working, at once."""
    with Context(settings_with(database_url=database)) as context:
        tokens.revoke_token(context, token_id)
    typer.echo(f"Revoked {token_id}.")
