"""The ten synthetic settings of Wang, Wang and Xiong (section 4.1): 100,000 rows and no intercept."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from fewlabels.chunks.source import Source
from fewlabels.glm.families import FAMILIES
from fewlabels.pool.building import build_pool
from fewlabels.pool.model import Model, Plain
from fewlabels.replay.lab import Lab
from fewlabels.tables import Column

ROWS = 100_000
LINEAR_NOISE = 3.0


def correlated(random, terms):
    """Standard normal columns, any two with correlation 0.5."""
    return (random.normal(size=(ROWS, terms)) + random.normal(size=(ROWS, 1))) * np.sqrt(0.5)


def tapered(random):
    return correlated(random, 30) * 5 / np.arange(1, 31)


def student(random, df):
    return tapered(random) / np.sqrt(random.chisquare(df, (ROWS, 1)) / df)


@dataclass(frozen=True)
class Setting:
    family: str
    covariates: Callable

    @property
    def beta(self):
        if self.family == "linear":
            return np.repeat([0.1, 10, 0.1], [5, 20, 5])
        return np.ones(20) if self.family == "logistic" else np.full(100, 0.5)

    def labs(self, random, workspace, count):
        """One pool of covariates with `count` sets of responses: each lab, and its whole-pool fit."""
        x, family = self.covariates(random), FAMILIES[self.family]
        names = [f"x{number}" for number in range(1, x.shape[1] + 1)]
        source = Source.in_memory(pa.table(dict(zip(names, x.T.copy(), strict=True))), workspace)
        bias_reduction = "always" if self.family == "logistic" else "auto"
        model = Model(
            self.family, map(Plain, names), intercept=False, standardize=False, bias_reduction=bias_reduction
        )
        pool = build_pool(
            source, [Column(name, "number") for name in names], model, max_terms=100, max_levels=1
        )
        means, variances = family.mean(x @ self.beta), family.variance(x @ self.beta)
        information = (x.T * variances) @ x
        for _ in range(count):
            responses = self._respond(random, means)
            # One Newton step from β: exact for a linear model, and within O(p/n) for the others.
            whole_pool = self.beta + np.linalg.solve(information, x.T @ (responses - means))
            yield Lab(pool, source, responses), whole_pool

    def _respond(self, random, means):
        if self.family == "linear":
            return random.normal(means, LINEAR_NOISE)
        return (random.binomial(1, means) if self.family == "logistic" else random.poisson(means)).astype(
            float
        )


SETTINGS = {
    "mzNormal": Setting("logistic", lambda random: correlated(random, 20)),
    "nzNormal": Setting("logistic", lambda random: correlated(random, 20) + 0.5),
    "unNormal": Setting("logistic", lambda random: correlated(random, 20) / np.arange(1, 21)),
    "mixNormal": Setting(
        "logistic", lambda random: correlated(random, 20) + random.choice([-0.5, 0.5], (ROWS, 1))
    ),
    "Poisson 1": Setting("poisson", lambda random: random.uniform(-0.5, 0.5, (ROWS, 100))),
    "Poisson 2": Setting(
        "poisson", lambda random: random.uniform(-1, 1, (ROWS, 100)) * np.repeat([0.5, 1], 50)
    ),
    "GA": Setting("linear", lambda random: tapered(random) + 1),
    "T3": Setting("linear", lambda random: student(random, 3)),
    "T1": Setting("linear", lambda random: student(random, 1)),
    "EXP": Setting("linear", lambda random: random.exponential(0.5, (ROWS, 30))),
}
