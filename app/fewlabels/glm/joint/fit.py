"""What fitting several predictors gives."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fewlabels.glm.glm_fit import GlmFit, whitening
from fewlabels.glm.joint.family import JointFamily
from fewlabels.glm.joint.products import by_predictor, joint_information, quadratic_forms
from fewlabels.stats.arrays import Floats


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

    def informing_rows(self) -> Floats:
        values, vectors = np.linalg.eigh(self.weights[:, None, None] * self.variances)
        roots, count = vectors * np.sqrt(np.maximum(values, 0))[:, None, :], self.family.predictors
        rows = [by_predictor(self.whitened, roots[:, :, one]) @ self.inverse for one in range(count)]
        return np.stack(rows, axis=1)

    def added_scores(self, factor: Floats) -> Floats:
        mixed, own = self._information(factor), self._information(factor**2)
        scores = self.influence * factor[:, None] - self.influence @ mixed
        return scores @ whitening(own - mixed @ mixed, 1e-11 * np.trace(own))

    def _information(self, filling: Floats) -> Floats:
        total = joint_information(self.whitened, filling[:, None, None] * self.variances)
        return self.inverse.T @ total @ self.inverse
