"""The part of `fewlabels replay` that is about a question."""

from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.table import Column, Table

from fewlabels.figures import figure
from fewlabels.questions.question import Question
from fewlabels.replay.asking import true_items
from fewlabels.replay.lab import Lab
from fewlabels.replay.saving import Spending, compare
from fewlabels.replay.strategies import equivalent_random_rows

KEY = """
Error     Squared distance to the answer from every row, relative to random rows.
Worth     How many random rows would give that error.
Margin    Half of the 95% interval's width, on average.
Coverage  How often that interval held the answer from every row.
Answered  How often there were figures. The other columns are of those times.
±         One Monte Carlo standard error.
"""


def replay_question(
    console: Console, lab: Lab, question: Question, sizes: Sequence[int], seeds: Iterable[int]
) -> None:
    truth, rows, pool_rows = true_items(lab, question), sum(sizes), lab.pool.frame.size
    lines = compare(lab, question, truth, sizes, seeds)
    console.print(f"{question.title()}: {rows:,} of {pool_rows:,} rows, aimed in {len(sizes):,} rounds")
    if len(truth) == 1:
        console.print(f"From every row: {figure(truth[0].estimate, 4)}")
    console.print(_table(lines, rows, pool_rows))
    console.print(KEY)


def _table(lines: Sequence[Spending], rows: int, pool_rows: int) -> Table:
    names = ("Error", "Worth", "Margin", "Coverage", "Answered")
    columns = (Column(name, justify="right", no_wrap=True) for name in names)
    table = Table("Rows", *columns, box=None, pad_edge=False)
    for line in lines:
        error, coverage = line.relative_error, line.coverage
        table.add_row(
            line.name,
            f"{error.value:.2g} ± {error.error:.1g}" if error.error else f"{error.value:g}",
            f"{equivalent_random_rows(error.value, rows, pool_rows):,}",
            figure(line.margin),
            f"{coverage.value:.1%} ± {100 * coverage.error:.1f}",
            f"{line.answered:.0%}",
        )
    return table
