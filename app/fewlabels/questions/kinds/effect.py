"""What a costly exposure does: the reading as a term in a model of an outcome that the table has."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fewlabels.frame.faults import read_numbers
from fewlabels.glm.outcomes import fit_outcome
from fewlabels.learning.features import DATE
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.pool.terms import INTERCEPT
from fewlabels.questions.question import Answer
from fewlabels.questions.readings import Readings
from fewlabels.questions.setting import Setting, invalid
from fewlabels.questions.summary import Summary
from fewlabels.solving.equations import Group, Solution
from fewlabels.solving.figures import Figures
from fewlabels.solving.warnings import count_rows, listed
from fewlabels.stats.arrays import Floats
from fewlabels.tables import ROW_ID

MOST_TERMS = 100
# Errors from fewer rows, or fewer events, than so many for each term are far too small.
ROWS_PER_TERM, EVENTS_PER_TERM = 3, 1


@dataclass(frozen=True, kw_only=True)
class Effect(Summary):
    model: str
    outcome: str
    time: str | None = None
    adjust: tuple[str, ...] = ()
    # Whether the term is the reading's natural logarithm.
    log: bool = False
    scope: str = "population"

    points = 2
    adds_up = False
    unknown = (
        "The measured rows give it no finite estimate: they are too few, have too few events, or cannot tell "
        "it from other terms. Draw and measure another batch."
    )

    def __post_init__(self) -> None:
        if self.model == "cox" and not self.time:
            raise invalid("A Cox model needs `time`: the column that says how long each row was followed.")
        if self.model != "cox" and self.time:
            raise invalid(f"Only a Cox model takes `time`. Leave it out of this {self.model} one.")
        if len(set(self.columns)) < len(self.columns):
            raise invalid("The outcome, the time and the columns to adjust for must all differ.")
        if same := [name for name in self.by if name in self.columns]:
            raise invalid(f"'{same[0]}' is the same within each group. Group by it or model it, not both.")

    @property
    def columns(self) -> tuple[str, ...]:
        return (*self._outcomes, *self.adjust)

    @property
    def _outcomes(self) -> tuple[str, ...]:
        return (self.outcome, self.time) if self.time else (self.outcome,)

    def title(self) -> str:
        return f"Effect of {self.response} on {self.outcome}"

    def cells(self, table: pa.Table, setting: Setting) -> Floats:
        """The outcome, any time, and the terms to adjust for."""
        self._check_outcomes(setting)
        terms = [
            read_numbers(table[name]) if level is None else pc.equal(table[name], level).to_numpy()
            for name, level in self._adjusting(setting)
        ]
        return np.column_stack([*(read_numbers(table[name]) for name in self._outcomes), *terms])

    def terms(self, setting: Setting) -> Sequence[str | None]:
        own = [f"{self.response}[{label}]" for label in setting.measure.classes[1:]]
        others = [name if level is None else f"{name}[{level}]" for name, level in self._adjusting(setting)]
        constant = [] if self.time else [INTERCEPT]
        return [*(own or [f"log({self.response})" if self.log else self.response]), *constant, *others]

    def main(self, setting: Setting) -> slice:
        return slice(max(1, len(setting.measure.classes) - 1))

    def solve(self, y: Floats, cells: Floats, weights: Floats) -> Solution:
        # A guess may be 0 where no reading is.
        least, first = y[y > 0].min(initial=np.inf), len(self._outcomes)

        def rows(y: Floats, cells: Floats) -> tuple[Floats, Floats]:
            own = y[:, 1:] if y.shape[1] > 1 else np.log(np.maximum(y, least)) if self.log else y
            # The reading comes last, so that it is the term to go if it follows from the others.
            return np.column_stack([np.ones(len(y)), cells[:, first:], own]), cells[:, :first]

        beta, influence = fit_outcome(self.model, *rows(y, cells), weights)
        others = 1 + cells.shape[1] - first
        order = [*range(others, len(beta)), *range(bool(self.time), others)]
        return Solution(beta[order], lambda y, cells: influence(*rows(y, cells))[:, order])

    def figures(self, group: Group, y: Floats) -> Sequence[Figures | None]:
        found, outcomes = super().figures(group, y), group.cells[group.weights > 0, 0]
        events = len(outcomes) if self.model == "linear" else np.count_nonzero(outcomes)
        is_exact = not group.of_population and (group.weights == 1).all()
        is_enough = len(outcomes) >= ROWS_PER_TERM * len(found) and events > EVENTS_PER_TERM * len(found)
        return found if is_exact or is_enough else [None] * len(found)

    def answer(self, pool: Pool, history: History) -> Answer:
        if self.log and (unfit := Readings.of(pool, history).lowest[:, 0] <= 0).any():
            ids = history.measured[ROW_ID].filter(unfit).to_pylist()
            raise invalid(
                f"The readings of {count_rows(len(ids))} ({listed(list(map(repr, ids)))}) may be 0 or less, "
                "which has no logarithm. Correct any slip, or ask without `log`."
            )
        return super().answer(pool, history)

    def shown(self, figures: Figures) -> dict[str, Any]:
        ends = {"ratio": figures.estimate, "ratio_low": figures.ci_low, "ratio_high": figures.ci_high}
        ratios = {name: math.exp(end) for name, end in ends.items() if self.model != "linear" and end < 709}
        return super().shown(figures) | ratios | {"p_value": figures.p_value}

    def _adjusting(self, setting: Setting) -> list[tuple[str, str | None]]:
        """Each term's column, and its level if that is a category. The first level is the reference."""
        terms: list[tuple[str, str | None]] = []
        for name in self.adjust:
            survey = setting.survey(name)
            if not survey.is_number and pc.all(pc.match_substring_regex(survey.values, DATE)).as_py():
                raise invalid(
                    f"'{name}' holds dates. To adjust for it, upload it as a number, such as days elapsed."
                )
            # A column that is the same in every row adjusts for nothing.
            levels = survey.values[1:]
            terms += [(name, level) for level in ([None] if survey.is_number and levels else levels)]
        if len(terms) > MOST_TERMS:
            raise invalid(
                f"The columns to adjust for make more than {MOST_TERMS} terms. Use fewer, or fewer levels."
            )
        return terms

    def _check_outcomes(self, setting: Setting) -> None:
        if self.log and setting.measure.is_choice:
            raise invalid("Only a number has a logarithm. Leave `log` out.")
        outcome = setting.survey(self.outcome)
        if self.model in ("logistic", "cox") and outcome.values not in ([0, 1], [0], [1]):
            raise invalid(
                f"The outcome '{self.outcome}' must be 1 or yes for an event, and 0 or no for none."
            )
        if not outcome.is_number or (self.model == "poisson" and outcome.values[0] < 0):
            wanted = "counts" if self.model == "poisson" else "numbers"
            raise invalid(
                f"The outcome '{self.outcome}' must hold {wanted}, and it holds {outcome.values[0]!r}."
            )
        if len(outcome.values) == 1:
            raise invalid(
                f"The outcome '{self.outcome}' is the same in every row, so nothing can have an effect on it."
            )
        if self.time and not ((times := setting.survey(self.time)).is_number and times.values[0] >= 0):
            raise invalid(
                f"The time '{self.time}' must be a duration of 0 or more, and it holds {times.values[0]!r}."
            )


KINDS = {"effect": Effect}
