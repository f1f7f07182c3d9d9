"""Families with d predictors a row, η_c = x′β_c. Coefficients run through the terms for each c in turn.

A row's score e is then (d,), its information V is (d, d), and it adds V ⊗ xx′ to H.
"""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from fewlabels.stats.arrays import Floats
from fewlabels.stats.basis import invert_upper
from fewlabels.stats.family import Family
from fewlabels.stats.glm_fit import GlmFit, whitening
from fewlabels.stats.likelihood import Likelihood, is_separated


class JointFamily(Family):
    """η and e are (n, d), and v is (n, d, d). The link is canonical."""

    @abstractmethod
    def information_pull(self, eta: Floats, spread: Floats) -> Floats:
        """(n, d): the derivative of tr(V · spread) by η, for a fixed `spread` of shape (n, d, d)."""

    @abstractmethod
    def margins(self, y: Floats) -> tuple[Floats, Floats]:
        """(n, m, d) contrasts of η, and (n, m) edges: 1 where ℓ ever rises with one, else 0."""

    @abstractmethod
    def pearson(self, y: Floats, eta: Floats) -> Floats:
        """(n,): √(e′V⁻¹e / d)."""

    def information_slope(self, eta: Floats) -> Floats:
        raise TypeError("With several predictors, use information_pull.")


def joint_information(x: Floats, blocks: Floats) -> Floats:
    """Σ V ⊗ xx′, for x of shape (n, p) and symmetric blocks V of shape (n, d, d)."""
    count, terms = blocks.shape[1], x.shape[1]
    total = np.empty((count, terms, count, terms))
    for one, other in zip(*np.triu_indices(count), strict=True):
        total[one, :, other] = total[other, :, one] = (x.T * blocks[:, one, other]) @ x
    return total.reshape(count * terms, -1)


def by_predictor(x: Floats, factors: Floats) -> Floats:
    """(n, d·p): f ⊗ x for each row."""
    return (factors[:, :, None] * x[:, None, :]).reshape(len(x), factors.shape[1] * x.shape[1])


def quadratic_forms(x: Floats, matrix: Floats) -> Floats:
    """(n, d, d): x′ matrix_cc′ x for each (p, p) block of a symmetric matrix."""
    terms = x.shape[1]
    count = len(matrix) // terms
    blocks, forms = matrix.reshape(count, terms, count, terms), np.empty((len(x), count, count))
    for one, other in zip(*np.triu_indices(count), strict=True):
        forms[:, one, other] = forms[:, other, one] = np.einsum("ij,ij->i", x @ blocks[one, :, other], x)
    return forms


@dataclass(frozen=True)
class JointLikelihood(Likelihood):
    family: JointFamily

    def eta(self, gamma: Floats) -> Floats:
        return self.columns @ gamma.reshape(self.family.predictors, -1).T

    def start(self) -> Floats:
        return self._gathered(self.family.starting_eta(self.y))

    def root_of(self, variances: Floats) -> Floats:
        total = joint_information(self.columns, self.weights[:, None, None] * variances)
        triangle, failed = lapack.dpotrf(total)
        return np.zeros_like(total) if failed else triangle

    def is_separated(self) -> bool:
        contrasts, edges = self.family.margins(self.y)
        rows = np.repeat(self.columns, edges.shape[1], axis=0)
        return is_separated(by_predictor(rows, contrasts.reshape(len(rows), -1)), edges.ravel())

    def separates(self, eta: Floats) -> bool:
        contrasts, edges = self.family.margins(self.y)
        return bool(np.all(edges * np.einsum("nmd,nd->nm", contrasts, eta) > 1e-6))

    def newton_step(self, eta: Floats) -> Floats:
        root = invert_upper(self.information_root(eta))
        return root @ (root.T @ self._gathered(self.weights[:, None] * self.family.score(self.y, eta)))

    def stride(self, step: Floats, eta: Floats) -> float:
        return float(np.max(np.abs(self.eta(step)) / self.family.unit(eta)))

    def penalised(self, gamma: Floats) -> tuple[float, Floats, Floats]:
        eta = self.eta(gamma)
        triangle = self.information_root(eta)
        root = invert_upper(triangle)
        pull = self.family.information_pull(eta, quadratic_forms(self.columns, root @ root.T)) / 2
        pull = self.weights[:, None] * (self.family.score(self.y, eta) + pull)
        return self.value(eta) + np.log(np.abs(np.diagonal(triangle))).sum(), self._gathered(pull), root

    def _gathered(self, by_row: Floats) -> Floats:
        return (by_row.T @ self.columns).ravel()


@dataclass(frozen=True)
class JointFit(GlmFit):
    """The arrays over terms have d·p entries. `whitened` is (n, k/d): orthonormal columns that span x."""

    family: JointFamily
    y: Floats
    # (k, k): H⁻¹ = inverse @ inverse.T on those columns.
    inverse: Floats

    @cached_property
    def leverage(self) -> Floats:
        """The mean over a row's d predictors."""
        forms = quadratic_forms(self.whitened, self.inverse @ self.inverse.T)
        return self.weights * np.einsum("nab,nab->n", forms, self.variances) / self.family.predictors

    @property
    def pearson(self) -> Floats:
        return self.family.pearson(self.y, self.eta)

    def expected_influence(self, filling: Floats) -> Floats:
        values, vectors = np.linalg.eigh(self._information(filling))
        return (vectors * np.sqrt(np.maximum(values, 0))).T

    def added_scores(self, factor: Floats) -> Floats:
        mixed, own = self._information(factor), self._information(factor**2)
        scores = self.influence * factor[:, None] - self.influence @ mixed
        return scores @ whitening(own - mixed @ mixed, 1e-11 * np.trace(own))

    def _information(self, filling: Floats) -> Floats:
        total = joint_information(self.whitened, filling[:, None, None] * self.variances)
        return self.inverse.T @ total @ self.inverse
