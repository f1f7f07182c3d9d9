"""Keep a database's files from the machine's other users."""

import stat
from contextlib import suppress
from pathlib import Path

OWNER_ONLY = 0o600
# SQLite gives the last two the mode that the first has when it makes them.
SUFFIXES = ("", "-wal", "-shm")


def create_private(path: Path) -> None:
    """A file that exists is not opened: closing it would drop the locks that SQLite holds on it."""
    with suppress(FileExistsError):
        path.touch(OWNER_ONLY, exist_ok=False)


def make_private(path: Path) -> None:
    """One that only its group can read is left so: an operator chose that."""
    for file in (Path(f"{path}{suffix}") for suffix in SUFFIXES):
        with suppress(FileNotFoundError, PermissionError):
            if file.stat().st_mode & stat.S_IRWXO:
                file.chmod(OWNER_ONLY)
