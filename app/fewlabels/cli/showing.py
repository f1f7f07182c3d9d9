"""Results go to stdout; notices and progress go to stderr. Users' text is never markup."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import typer
from rich.cells import cell_len
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

Cell = str | float | None


def say(text: str = "") -> None:
    typer.echo(_printable(text))


def note(text: str) -> None:
    typer.echo(_printable(text), err=True)


def show_notices(notices: Iterable[str]) -> None:
    for notice in notices:
        note(f"Notice: {notice}")


def show_warnings(warnings: Iterable[Any]) -> None:
    for warning in warnings:
        say(f"Warning ({warning.code}): {warning.message}")


def show_table(header: Sequence[str], rows: Sequence[Sequence[Cell]], err: bool = False) -> None:
    """One line for each row, however wide: an id or a figure that is cut to fit is a wrong one."""
    columns = []
    for at, name in enumerate(header):
        cells = [name, *(_cell_text(row[at]) for row in rows)]
        width = max(map(cell_len, cells))
        is_text = any(isinstance(row[at], str) for row in rows)
        gaps = (" " * (width - cell_len(cell)) for cell in cells)
        columns.append([cell + gap if is_text else gap + cell for cell, gap in zip(cells, gaps, strict=True)])
    head, *body = ("  ".join(line).rstrip() for line in zip(*columns, strict=True))
    typer.echo("\n".join([typer.style(head, bold=True), *body]), err=err)


@contextmanager
def progress_bar(doing: str, then: str) -> Iterator[Callable[[float], None]]:
    """Takes the share done. At 1 it says `then`, and keeps moving while the server finishes."""
    console = Console(stderr=True)
    columns = (TextColumn("{task.description}"), BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bars:
        working, waiting = bars.add_task(doing, total=1), bars.add_task(then, total=None, visible=False)

        def advance(share: float) -> None:
            bars.update(working, completed=share, visible=share < 1)
            bars.update(waiting, visible=share >= 1)

        yield advance


def _cell_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return _printable(cell)
    if cell is None:
        return "-"
    return f"{cell:,}" if isinstance(cell, int) else f"{cell:.6g}"


def _printable(text: str) -> str:
    """A name could otherwise hold a terminal's control codes."""
    return "".join(mark if mark.isprintable() else ascii(mark)[1:-1] for mark in text)
