"""`fewlabels replay`: what each method would have saved, on a table whose responses are all known."""

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Annotated, Any, Literal

import pyarrow as pa
import typer
from rich.console import Console
from rich.progress import track
from rich.table import Column, Table

from fewlabels.chunks.workspace import Workspace
from fewlabels.cli.options import named_parameters, options_of, with_options
from fewlabels.pool.model import Model, Plain
from fewlabels.replay.known_table import hide_responses
from fewlabels.replay.plot import plot_replay
from fewlabels.replay.simulation import Repetition
from fewlabels.replay.strategies import budget, equivalent_random_rows, strategies
from fewlabels.replay.summary import Line, summarise, whole_pool_truth
from fewlabels.schemas.datasets import FileOptions
from fewlabels.schemas.models import NewModel
from fewlabels.tables import Limits, ReadOptions, read_dataset

MODEL_FIELDS = ("family", "exposure", "trials", "transform", "detection_limit")
FILE_FIELDS = ("sheet", "id_column", "decimal", "date_order")
PLOT_SUFFIXES = (".png", ".svg", ".pdf")
KEY = """
Error     Squared distance to the full fit, relative to uniform sampling.
Worth     How many random rows would give that error.
Coverage  How often a robust 95% interval held the full fit.
Check     How often the model check fired.
±         One Monte Carlo standard error. Design takes much the same rows each
          time, so its line also holds the luck of their responses.
"""


def _plot_path(path: Path) -> Path:
    if path.suffix.lower() not in PLOT_SUFFIXES:
        raise typer.BadParameter(f"{path.name} must end in one of {', '.join(PLOT_SUFFIXES)}.")
    if not path.parent.is_dir():
        raise typer.BadParameter(f"There is no folder {path.parent}.")
    return path


def replay(
    file: Annotated[
        Path, typer.Argument(exists=True, dir_okay=False, help="Any table that can be uploaded.")
    ],
    response: Annotated[str, typer.Option(metavar="COLUMN", help="The column to hide.")],
    covariate: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN", help="Repeat for each. Default: every usable column."),
    ] = None,
    helper: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN", help="For `assisted`; repeat for each. Default: every usable column."),
    ] = None,
    bias_reduction: Annotated[
        Literal["auto", "always"], typer.Option(help="When to use Firth's penalty.")
    ] = "auto",
    pilot: Annotated[int | None, typer.Option(min=1, help="Rows in the pilot. Default: by terms.")] = None,
    size: Annotated[int | None, typer.Option(min=1, help="Rows after it. Default: twice as many.")] = None,
    rounds: Annotated[int, typer.Option(min=1, help="Batches to spread those rows over.")] = 1,
    repetitions: Annotated[int, typer.Option(min=2, help="Simulated studies per method.")] = 100,
    seed: Annotated[int, typer.Option(help="The same seed gives the same figures.")] = 0,
    plot: Annotated[
        Path, typer.Option(dir_okay=False, callback=_plot_path, help="A .png, .svg or .pdf to write.")
    ] = Path("replay.png"),
    **fields: Any,
) -> None:
    """Hide a table's responses, run each method many times, and compare with the fit to every row."""
    console, asides = (Console(stderr=stderr, markup=False, highlight=False) for stderr in (False, True))
    options = ReadOptions(**{name: fields.pop(name) for name in FILE_FIELDS})
    with read_dataset(file, options, Limits()) as dataset:
        table = pa.concat_tables(dataset.chunks())
    model = Model(covariates=tuple(map(Plain, covariate or ())), bias_reduction=bias_reduction, **fields)
    with closing(Workspace(None, 4 * 2**30)) as workspace:
        lab, notices = hide_responses(table, dataset.columns, response, model, workspace, helper or ())
        for notice in dataset.notices + notices:
            asides.print(notice)
        pilot, size = budget(lab.pool, pilot, size, rounds)
        truth, compared = whole_pool_truth(lab), strategies(lab.pool.family, rounds)
        outcomes = [
            Repetition(lab, pilot, size, "robust", seed * repetitions + number).run(compared)
            for number in track(range(repetitions), description="Replaying", console=asides)
        ]
    lines = summarise(outcomes, truth)
    rows = f"{pilot:,} + {size:,} of {lab.pool.frame.size:,} rows"
    title = f"{response}: {rows}, {len(lab.pool.terms)} terms, {repetitions} repetitions"
    console.print(title)
    console.print(_table(lines, pilot + size, lab.pool.frame.size))
    console.print(KEY)
    try:
        plot_replay(lines, title, plot)
    except OSError as error:
        raise typer.BadParameter(f"Cannot write {plot}: {error.strerror}.", param_hint="--plot") from error
    console.print(f"Plot: {plot}")


with_options(
    replay,
    *named_parameters(replay),
    *options_of(NewModel, MODEL_FIELDS),
    *options_of(FileOptions, FILE_FIELDS),
)


def _table(lines: Sequence[Line], measured: int, pool_rows: int) -> Table:
    figures = (
        Column(name, justify="right", no_wrap=True)
        for name in ("Rows", "Error", "Worth", "Coverage", "Check")
    )
    table = Table("Method", Column("Estimator", no_wrap=True), *figures, box=None, pad_edge=False)
    for line in lines:
        error, coverage = line.relative_error, line.coverage
        table.add_row(
            line.strategy.name,
            line.estimator,
            f"{line.rows_measured:,.0f}",
            f"{error.value:.2f} ± {error.error:.2f}"
            if error.value >= 0.1
            else f"{error.value:.2g} ± {error.error:.1g}",
            f"{equivalent_random_rows(error.value, measured, pool_rows):,}",
            f"{coverage.value:.1%} ± {100 * coverage.error:.1f}",
            "-" if line.fired is None else f"{line.fired.value:.0%}",
        )
    return table
