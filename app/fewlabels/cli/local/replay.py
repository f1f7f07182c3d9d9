"""`fewlabels replay`: what aimed batches would have saved, on a table whose responses are all known."""

from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

import pyarrow as pa
import typer
from pydantic import ValidationError
from rich.console import Console
from rich.progress import track
from rich.table import Column, Table

from fewlabels.chunks.workspace import Workspace
from fewlabels.cli.local.replay_question import replay_question
from fewlabels.cli.options import fields_of, named_parameters, options_of, with_options
from fewlabels.kinds import Family, Measure
from fewlabels.pool.model import Model, Plain
from fewlabels.replay.known_table import hide_responses
from fewlabels.replay.lab import Lab
from fewlabels.replay.plot import plot_replay
from fewlabels.replay.saving import batch_sizes
from fewlabels.replay.simulation import Repetition
from fewlabels.replay.strategies import budget, equivalent_random_rows, strategies
from fewlabels.replay.summary import Line, summarise, whole_pool_truth
from fewlabels.schemas.datasets import FileOptions
from fewlabels.schemas.models import PLAINEST_FAMILY, NewModel
from fewlabels.schemas.questions import MODEL_FIELDS as REGRESSION_FIELDS
from fewlabels.schemas.questions import Kind, NewQuestion
from fewlabels.service.models.filters import Filterable
from fewlabels.service.models.questions import OF_A_KIND, settled_fields
from fewlabels.service.records.questions import question_of
from fewlabels.solving.warnings import listed
from fewlabels.tables import Limits, ReadOptions, read_dataset

MODEL_FIELDS = ("exposure", "trials", "transform", "detection_limit")
FILE_FIELDS = ("sheet", "id_column", "decimal", "date_order")
QUESTION_FIELDS = [name for name in OF_A_KIND if name not in (*REGRESSION_FIELDS, "scope")]
PLOT_SUFFIXES = (".png", ".svg", ".pdf")
KEY = """
Error     Squared distance to the full fit, relative to uniform sampling.
Worth     How many random rows would give that error.
Coverage  How often a robust 95% interval held the full fit.
Check     How often the model check fired.
±         One Monte Carlo standard error. Design takes much the same rows each
          time, so its line also holds the luck of their responses.
"""


def _plot_path(path: Path | None) -> Path | None:
    if path is None:
        return None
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
    measures: Annotated[Measure | None, typer.Option(help="What a reading is, for a question.")] = None,
    kind: Annotated[Kind | None, typer.Option(help="The question's. Default: mean.")] = None,
    family: Annotated[Family | None, typer.Option(help="In place of those two, for a regression.")] = None,
    labels: Annotated[
        tuple[str, str] | None, typer.Option(metavar="NO YES", help="The response's words for no and yes.")
    ] = None,
    covariate: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN", help="Repeat for each. Default: every usable column."),
    ] = None,
    helper: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COLUMN", help="A column known before measuring; repeat for each. Default: all usable."
        ),
    ] = None,
    bias_reduction: Annotated[
        Literal["auto", "always"], typer.Option(help="When to use Firth's penalty.")
    ] = "auto",
    pilot: Annotated[int | None, typer.Option(min=1, help="A regression's pilot. Default: by terms.")] = None,
    size: Annotated[
        int | None, typer.Option(min=1, help="Rows to aim. Default: 300, or twice the pilot.")
    ] = None,
    rounds: Annotated[
        int | None, typer.Option(min=1, help="Batches of them. Default: 3, or 1 after a pilot.")
    ] = None,
    repetitions: Annotated[int, typer.Option(min=2, help="Simulated studies per method.")] = 100,
    seed: Annotated[int, typer.Option(help="The same seed gives the same figures.")] = 0,
    plot: Annotated[
        Path | None,
        typer.Option(
            dir_okay=False,
            callback=_plot_path,
            help="A regression's .png, .svg or .pdf. Default: replay.png.",
        ),
    ] = None,
    **fields: Any,
) -> None:
    """Hide a table's responses, run many studies on it, and compare their answers with that of every row."""
    console, asides = (Console(stderr=stderr, markup=False, highlight=False) for stderr in (False, True))
    options = ReadOptions(**{name: fields.pop(name) for name in FILE_FIELDS})
    asked = fields_of({name: fields.pop(name) for name in QUESTION_FIELDS})
    is_regression = kind == "regression" or bool(family and not kind)
    of_regression = fields | {"covariate": covariate, "pilot": pilot, "plot": plot, "detection_limit": None}
    if not (family or measures) or (family and measures):
        raise typer.BadParameter("Give --measures for a question, or else --family for a regression.")
    if unused := [
        name for name, value in (asked if is_regression else of_regression).items() if value is not None
    ]:
        whose = "a question: give its --kind" if is_regression else "a regression: leave it out"
        raise typer.BadParameter(f"--{unused[0].replace('_', '-')} is for {whose}.")
    request = _request(kind or "mean", asked)
    with read_dataset(file, options, Limits()) as dataset:
        table = pa.concat_tables(dataset.chunks())
    model = Model(
        family or PLAINEST_FAMILY[measures or "number"],
        tuple(map(Plain, covariate or ())),
        bias_reduction=bias_reduction,
        **fields,
    )
    with closing(Workspace(None, 4 * 2**30)) as workspace:
        lab, notices = hide_responses(
            table,
            dataset.columns,
            response,
            model,
            workspace,
            helper or (),
            labels=labels or (),
            is_regression=is_regression,
        )
        for notice in dataset.notices + notices:
            asides.print(notice)
        seeds = track(range(seed * repetitions, (seed + 1) * repetitions), "Replaying", console=asides)
        if is_regression:
            _replay_regression(
                console,
                lab,
                response,
                budget(lab.pool, pilot, size, rounds or 1),
                rounds or 1,
                seeds,
                plot or Path("replay.png"),
            )
            return
        given = settled_fields(request, Filterable(lab.source, dataset.columns, None, [response]))
        question = question_of(
            request.kind, given, response=response, labels=labels or _words(lab, table[response])
        )
        question.check(lab.pool, replace(lab.start(), is_whole=True))
        if not helper:
            asides.print(
                f"The helpers are {listed(lab.pool.frame.helpers or ['none'])}. If any was not known before "
                "the measuring, the saving is overstated: name the others with --helper."
            )
        replay_question(console, lab, question, batch_sizes(lab.pool.frame.size, size, rounds), seeds)


def _request(kind: Kind, asked: dict[str, Any]) -> NewQuestion:
    try:
        return NewQuestion(kind=kind, **asked)
    except ValidationError as error:
        fault = error.errors()[0]
        raise typer.BadParameter(fault["msg"], param_hint=f"--{fault['loc'][0]}") from None


def _words(lab: Lab, cells: pa.ChunkedArray) -> tuple[str, ...]:
    """For no and yes, if the table has its own: a column of predictions may use them too."""
    values = sorted(cells.drop_null().unique().to_pylist())
    return tuple(values) if lab.pool.measure.kind == "yes_no" and isinstance(values[0], str) else ()


def _replay_regression(
    console: Console,
    lab: Lab,
    response: str,
    sizes: tuple[int, int],
    rounds: int,
    seeds: Iterable[int],
    plot: Path,
) -> None:
    (pilot, size), truth, compared = sizes, whole_pool_truth(lab), strategies(lab.pool.family, rounds)
    outcomes = [Repetition(lab, pilot, size, "robust", seed).run(compared) for seed in seeds]
    lines = summarise(outcomes, truth)
    rows = f"{pilot:,} + {size:,} of {lab.pool.frame.size:,} rows"
    title = f"{response}: {rows}, {len(lab.pool.terms)} terms, {len(outcomes)} repetitions"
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
    *options_of(NewQuestion, QUESTION_FIELDS),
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
