"""What the commands that do their work in this process have in common."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer
from pydantic import ValidationError
from sqlalchemy.exc import OperationalError

from fewlabels.errors import PoolError
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.settings import Settings
from fewlabels.store.errors import StoreError
from fewlabels.tables import TableError

DatabaseUrl = Annotated[
    str | None,
    typer.Option(
        "--database",
        metavar="URL",
        help="sqlite:///FILE or postgresql://USER:PASSWORD@HOST/NAME. Default: FEWLABELS_DATABASE_URL, "
        "or fewlabels.db in this folder.",
    ),
]


def settings_with(**flags: Any) -> Settings:
    """A flag that was given wins over its variable."""
    return Settings(**{name: value for name, value in flags.items() if value is not None})


@contextmanager
def failures_explained() -> Iterator[None]:
    try:
        yield
    except (Refusal, PoolError, TableError) as error:
        sys.exit(f"Error: {error.detail}")
    except StoreError as error:
        sys.exit(f"Error: {error}")
    except OperationalError as error:
        sys.exit(f"Error: The database is not available: {error.orig}")
    except ValidationError as error:
        causes = [f"{'.'.join(map(str, one['loc']))}: {one['msg']}" for one in error.errors()]
        sys.exit(f"Error: {'; '.join(causes)}.")
