"""Separation among several predictors, where a row may rule out some outcomes and not others."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from fewlabels.glm.glm_fit import GlmFit
from fewlabels.glm.joint.fit import JointFit
from fewlabels.glm.joint.likelihood import JointLikelihood
from fewlabels.glm.joint.products import by_predictor, joint_information
from fewlabels.glm.separation import RUNAWAY_STEPS, Separation
from fewlabels.stats.arrays import Flags, Floats


@dataclass(frozen=True)
class JointSeparation(Separation):
    """Its `rows` are the family's margins: (n, m), each a contrast of a row's η."""

    fit: JointFit

    @classmethod
    def of_joint(cls, fit: JointFit, x: Floats) -> Self:
        return cls(JointLikelihood(fit.whitened, fit.y, fit.family, fit.eta, fit.weights), fit.root, x, fit)

    def penalised(self, delta: Floats) -> tuple[float, Floats]:
        value, score, _ = self.likelihood.penalised(self.fit.inverse @ delta)
        return value, score @ self.fit.inverse

    @cached_property
    def rows(self) -> Flags:
        fit, family, eta = self.fit, self.fit.family, self.fit.eta
        for _ in range(RUNAWAY_STEPS):
            total = joint_information(fit.whitened, fit.weights[:, None, None] * family.information(eta))
            score = (family.score(fit.y, eta).T * fit.weights @ fit.whitened).ravel()
            moves = fit.whitened @ np.linalg.lstsq(total, score)[0].reshape(family.predictors, -1).T
            eta = eta + moves / max(1.0, np.max(np.abs(moves) / family.unit(eta)) / 3)
        contrasts, edges = family.margins(fit.y)
        moved, reached = (edges * np.einsum("nmd,nd->nm", contrasts, one) for one in (moves, eta))
        return (moved > 0.3) | (reached > 30)

    @property
    def affordable_profiles(self) -> int:
        # Each pair of predictors takes its own pass over the rows.
        return super().affordable_profiles // (2 * self.fit.family.predictors**2)

    def _bounded_rows(self) -> Floats:
        return self._margin_rows(self.x, ~self.rows)

    def _runaway_information(self) -> Floats:
        fit, rows = self.fit, self.rows.nonzero()[0]
        contrasts = fit.family.margins(fit.y)[0][self.rows]
        # What a row says of one margin, whatever the others are.
        spreads = np.linalg.inv(fit.variances + 1e-14 * np.eye(fit.family.predictors))[rows]
        information = fit.weights[rows] / np.einsum("na,nab,nb->n", contrasts, spreads, contrasts)
        return self._margin_rows(fit.whitened, self.rows) @ fit.inverse * np.sqrt(information)[:, None]

    def _margin_rows(self, x: Floats, chosen: Flags) -> Floats:
        return by_predictor(x[chosen.nonzero()[0]], self.fit.family.margins(self.fit.y)[0][chosen])


def separation_of(fit: GlmFit, x: Floats, y: Floats) -> Separation:
    """For a separated fit of any family."""
    return JointSeparation.of_joint(fit, x) if isinstance(fit, JointFit) else Separation.of(fit, x, y)
