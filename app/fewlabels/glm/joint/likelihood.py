"""The likelihood of several predictors, for the same solvers as that of one."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from fewlabels.glm.joint.family import JointFamily
from fewlabels.glm.joint.products import by_predictor, joint_information, quadratic_forms
from fewlabels.glm.likelihood import Likelihood, escaping, is_separated
from fewlabels.stats.arrays import Flags, Floats
from fewlabels.stats.basis import invert_upper


@dataclass(frozen=True)
class JointLikelihood(Likelihood):
    family: JointFamily

    def eta(self, gamma: Floats) -> Floats:
        return self._moves(gamma) + self.offset.reshape(len(self.columns), -1)

    def start(self) -> Floats:
        return self._gathered(self.family.starting_eta(self.y))

    def root_of(self, variances: Floats) -> Floats:
        total = joint_information(self.columns, self.weights[:, None, None] * variances)
        triangle, failed = lapack.dpotrf(total)
        return np.zeros_like(total) if failed else triangle

    def is_separated(self) -> bool:
        return is_separated(*self._margins())

    def escaping(self, step: Floats, eta: Floats) -> Flags | None:
        """One entry for each row and rival class."""
        return escaping(*self._margins(), step, 0.3)

    def separates(self, eta: Floats) -> bool:
        contrasts, edges = self.family.margins(self.y)
        return bool(np.all(edges * np.einsum("nmd,nd->nm", contrasts, eta) > 1e-6))

    def newton_step(self, eta: Floats) -> Floats:
        root = invert_upper(self.information_root(eta))
        return root @ (root.T @ self._gathered(self.weights[:, None] * self.family.score(self.y, eta)))

    def stride(self, step: Floats, eta: Floats) -> float:
        return float(np.max(np.abs(self._moves(step)) / self.family.unit(eta)))

    def penalised(self, gamma: Floats) -> tuple[float, Floats, Floats]:
        eta = self.eta(gamma)
        triangle = self.information_root(eta)
        root = invert_upper(triangle)
        pull = self.family.information_pull(eta, quadratic_forms(self.columns, root @ root.T)) / 2
        pull = self.weights[:, None] * (self.family.score(self.y, eta) + pull)
        return self.value(eta) + np.log(np.abs(np.diagonal(triangle))).sum(), self._gathered(pull), root

    def _margins(self) -> tuple[Floats, Floats]:
        contrasts, edges = self.family.margins(self.y)
        rows = np.repeat(self.columns, edges.shape[1], axis=0)
        return by_predictor(rows, contrasts.reshape(len(rows), -1)), edges.ravel()

    def _moves(self, step: Floats) -> Floats:
        return self.columns @ step.reshape(self.family.predictors, -1).T

    def _gathered(self, by_row: Floats) -> Floats:
        return (by_row.T @ self.columns).ravel()
