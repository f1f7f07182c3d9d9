"""Which database a setting names, and how to show it without its secrets."""

import re
from pathlib import Path

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from fewlabels.store.errors import StoreError

# A URL that lost a slash or its colon, or libpq's `host=db dbname=x`.
NO_FILE_NAME = re.compile(
    r"^\s*(postgres(ql)?|sqlite)(\+\w+)?(:|//)|(^|\s)(host|hostaddr|port|dbname|user|password|service)\s*=",
    re.IGNORECASE,
)
SECRET_PARAMETER = re.compile("password|secret|^scram_")


def parse_url(text: str) -> URL:
    """Accept an SQLite or Postgres URL, or the path of an SQLite file."""
    if "://" not in text and NO_FILE_NAME.search(text):
        raise StoreError(
            "The database is given neither as a URL nor as a file. Write postgresql://USER@HOST/NAME or "
            "sqlite:///FILE. If an SQLite file does have this name, put sqlite:/// before it."
        )
    try:
        url = make_url(text) if "://" in text else URL.create("sqlite", database=text)
    except (ArgumentError, ValueError):
        raise StoreError("The database URL cannot be parsed; see docs/operations.md for its forms.") from None
    backend = url.get_backend_name()
    if backend in ("postgres", "postgresql"):
        if "@" in (url.host or "")[1:]:
            raise StoreError("The database URL has a second @. In a password write %40, or use PGPASSWORD.")
        return url.set(drivername="postgresql+psycopg")
    if backend != "sqlite":
        raise StoreError(f"The database must be sqlite:// or postgresql://, not {backend}://.")
    if not url.database or url.database == ":memory:":
        raise StoreError("An SQLite database in memory would lose every measurement; name a file.")
    return URL.create("sqlite", database=str(Path(url.database).expanduser().resolve()))


def without_secrets(url: URL) -> str:
    """SQLAlchemy hides a password before the @, but libpq takes one in the query too."""
    secrets = [name for name in url.query if SECRET_PARAMETER.search(name.lower())]
    return url.difference_update_query(secrets).render_as_string(hide_password=True)
