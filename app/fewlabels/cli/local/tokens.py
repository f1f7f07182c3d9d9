"""Make, list and revoke tokens."""

from typing import Annotated

import typer

from fewlabels.cli.local.setting_up import DatabaseUrl, settings_with
from fewlabels.cli.showing import show_table
from fewlabels.schemas.base import Role
from fewlabels.service.access import tokens
from fewlabels.service.base.context import Context

commands = typer.Typer(
    help="Make, list and revoke tokens. Run these where the database is.", no_args_is_help=True
)


@commands.command()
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


@commands.command("list")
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


@commands.command()
def revoke(
    token_id: Annotated[str, typer.Argument(help="From `token list`.")], database: DatabaseUrl = None
) -> None:
    """Stop a token from working, at once."""
    with Context(settings_with(database_url=database)) as context:
        tokens.revoke_token(context, token_id)
    typer.echo(f"Revoked {token_id}.")
