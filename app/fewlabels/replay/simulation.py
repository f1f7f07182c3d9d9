"""One repetition: spend the same budget by each strategy, and fit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from fewlabels.pool.history import History
from fewlabels.regression.estimation import estimate
from fewlabels.regression.estimators import ESTIMATORS
from fewlabels.regression.result import Estimate
from fewlabels.replay.lab import Lab
from fewlabels.sampling.methods import METHODS
from fewlabels.sampling.request import DrawRequest
from fewlabels.stats.arrays import Floats

# The column, never a covariate, that shows a case-control pilot which rows are cases.
CASE_COLUMN = "(case)"


@dataclass(frozen=True)
class Strategy:
    """`method` is one of a batch's, or `uniform` for a simple random sample."""

    method: str
    rounds: int = 1
    # The pilot has as many 1s as 0s, which only a replay can arrange.
    case_control: bool = False

    @property
    def name(self) -> str:
        return (
            self.method
            + f", {self.rounds} rounds" * (self.rounds > 1)
            + ", case-control pilot" * self.case_control
        )

    @property
    def as_paper(self) -> bool:
        return self.method in METHODS and METHODS[self.method].as_paper

    @property
    def estimators(self) -> tuple[str, ...]:
        if self.method not in METHODS or not METHODS[self.method].random:
            return ("unweighted",)
        # Rows chosen for their responses bias an unweighted fit. The paper's fit leaves the pilot out.
        needs_weights = self.case_control and not self.as_paper
        # Learning is slow, and these would show nothing that `sample` does not.
        spared = self.as_paper or self.case_control or not METHODS[self.method].exact_size
        return tuple(
            name
            for name, one in ESTIMATORS.items()
            if (one.describes_pool or not needs_weights) and not (one.learns and spared)
        )


@dataclass(frozen=True)
class Spent:
    """A study that has used up its budget."""

    strategy: Strategy
    history: History
    # The lowest that any round certified, under `design`.
    efficiency: float | None


@dataclass(frozen=True)
class Outcome:
    """One fit. The arrays have an entry per term; where it is not estimable, 0 and then NaN."""

    strategy: Strategy
    estimator: str
    rows_measured: int
    estimates: Floats
    std_errors: Floats
    ci_low: Floats
    ci_high: Floats
    # None if the model check could not be run.
    fired: bool | None
    efficiency: float | None


@dataclass(frozen=True)
class Repetition:
    """Strategies share their pilot, so that comparisons between them are paired."""

    lab: Lab
    pilot: int
    size: int
    # Of the unweighted estimator.
    variance: str
    seed: int

    @cached_property
    def after_pilot(self) -> History:
        return self._pilot(None)

    def run(self, strategies: Sequence[Strategy]) -> list[Outcome]:
        return [outcome for strategy in strategies for outcome in self.fit(self.spend(strategy))]

    def spend(self, strategy: Strategy) -> Spent:
        if strategy.as_paper and self.lab.pool.family.to_steer_by(self.lab.responses).even_information:
            # The paper's linear algorithm has no pilot, so it draws the whole budget.
            history, size = self.lab.start(), self.pilot + self.size
        else:
            history, size = self._pilot(CASE_COLUMN) if strategy.case_control else self.after_pilot, self.size
        kind, method = ("pilot", "sample") if strategy.method == "uniform" else ("optimal", strategy.method)
        efficiencies = []
        for number in range(strategy.rounds):
            share = (size + number) // strategy.rounds
            request = DrawRequest(kind, method, size=share, seed=self.seed)
            history, drawn = self.lab.measure(history, request)
            efficiencies += [] if drawn.efficiency is None else [drawn.efficiency]
        return Spent(strategy, history, min(efficiencies, default=None))

    def fit(self, spent: Spent, estimators: Sequence[str] = ()) -> list[Outcome]:
        """By each estimator, on this lab's responses. `osumc` is fitted as in the paper."""
        positions = spent.history.measured_positions
        history = replace(spent.history, responses=self.lab.responses[positions])
        batch = history.batches[-1].id if spent.strategy.as_paper and spent.strategy.rounds == 1 else None
        fit = partial(estimate, self.lab.pool, history, variance=self.variance, scope="pool", batch=batch)
        return [_outcome(spent, fit(estimator=name)) for name in estimators or spent.strategy.estimators]

    def _pilot(self, stratify_by: str | None) -> History:
        request = DrawRequest("pilot", size=self.pilot, stratify_by=stratify_by, seed=self.seed)
        return self.lab.measure(self.lab.start(), request)[0]


def _outcome(spent: Spent, fit: Estimate) -> Outcome:
    figures = np.array([(c.std_error, c.ci_low, c.ci_high) for c in fit.coefficients], dtype=np.float64)
    return Outcome(
        strategy=spent.strategy,
        estimator=fit.estimator,
        rows_measured=len(spent.history.responses),
        estimates=fit.solution.beta,
        std_errors=figures[:, 0],
        ci_low=figures[:, 1],
        ci_high=figures[:, 2],
        fired=None if fit.model_check.reason else fit.model_check.fired,
        efficiency=spent.efficiency,
    )
