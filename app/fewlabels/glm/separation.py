"""What a separated fit can still say: which terms run off to infinity, and penalised profile intervals."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import minimize
from scipy.special import ndtr, ndtri

from fewlabels.glm.glm_fit import GlmFit
from fewlabels.glm.likelihood import Likelihood
from fewlabels.stats.arrays import Flags, Floats
from fewlabels.stats.basis import orthonormal_basis

PROVING_STEPS, RUNAWAY_STEPS = 6, 20
MOST_ROOT_STEPS = 60
# A profile costs about a hundred passes over rows × terms², and an answer may spend this many such units.
PROFILE_BUDGET = 10**8


@dataclass(frozen=True)
class Separation:
    """`likelihood` is centred on Firth's estimate, in coordinates δ where H = I: β = β̂ + root @ δ."""

    likelihood: Likelihood
    # (p, k) and (n, p).
    root: Floats
    x: Floats

    @staticmethod
    def of(fit: GlmFit, x: Floats, y: Floats) -> "Separation":
        unit = math.sqrt(fit.family.dispersion or 1)
        return Separation(
            Likelihood(fit.whitened * unit, y, fit.family, fit.eta, fit.weights), fit.root * unit, x
        )

    def penalised(self, delta: Floats) -> tuple[float, Floats]:
        return self.likelihood.penalised(delta)[:2]

    @cached_property
    def rows(self) -> Flags:
        """Those predicted perfectly. Unpenalised, each Newton step moves them as far as they pull."""
        if (proved := self._proved_rows()) is not None:
            return proved
        likelihood, family = self.likelihood, self.likelihood.family
        eta, edges = likelihood.offset, likelihood.edges()
        for _ in range(RUNAWAY_STEPS):
            information = np.maximum(family.curvature(likelihood.y, eta), 1e-200)
            scales = np.sqrt(likelihood.weights * information)
            pulls = family.score(likelihood.y, eta) / information
            working = scales * pulls
            moves = likelihood.columns @ np.linalg.lstsq(likelihood.columns * scales[:, None], working)[0]
            eta = eta + moves / max(1.0, np.max(np.abs(moves) / family.unit(eta)) / 3)
        return (edges != 0) & ((edges * moves > 0.3 * np.abs(pulls)) | (information < 1e-13))

    @cached_property
    def unbounded(self) -> Flags:
        """(p,): the terms about which the other rows say nothing."""
        estimable = np.abs(self.root).max(axis=1) > 0
        if self.rows.all():
            return estimable
        unbounded = np.zeros(len(estimable), dtype=bool)
        unbounded[estimable] = orthonormal_basis(self._bounded_rows()[:, estimable]).null_space.any(axis=1)
        return unbounded

    @property
    def affordable_profiles(self) -> int:
        rows, rank = len(self.x), self.root.shape[1]
        return PROFILE_BUDGET // (rows * rank**2 + 500_000)

    def widened(self, covariance_root: Floats) -> Floats:
        """A robust covariance, plus what the model expects of the rows whose residuals cannot show it."""
        added = self.root @ np.transpose(np.linalg.qr(self._runaway_information(), mode="r"))
        return np.hstack([covariance_root, added])

    def profile(
        self, contrast: Floats, estimate: float, level: float, stretch: float
    ) -> tuple[float, float, float]:
        """The interval's ends and the p-value of l′β. `stretch` is a factor on the model's standard error."""
        direction = contrast @ self.root
        error = float(np.linalg.norm(direction))
        curve = _Profile(self, direction / error)
        cut = -float(ndtri((1 - level) / 2)) * stretch
        low, high = curve.reach(-1, cut), curve.reach(1, cut)
        distance = curve.distance(-estimate / error)[0]
        return estimate + error * low, estimate + error * high, float(2 * ndtr(-distance / stretch))

    def _proved_rows(self) -> Flags | None:
        """In a few cheap steps: some rows are shown to escape, and the others to have settled."""
        likelihood, family = self.likelihood, self.likelihood.family
        eta, edges = likelihood.offset, likelihood.edges()
        with np.errstate(all="ignore"):
            for _ in range(PROVING_STEPS):
                step = likelihood.newton_step(eta)
                moves = likelihood.columns @ step
                moving = np.abs(moves) > 1e-3 * family.unit(eta)
                rows = None if (edges * moves <= 0)[moving].any() else likelihood.escaping(step, eta)
                if rows is not None and not (moving & ~rows).any():
                    return rows | ((edges != 0) & (family.curvature(likelihood.y, eta) < 1e-13))
                eta = eta + moves / max(1.0, likelihood.stride(step, eta) / 3)
        return None

    def _bounded_rows(self) -> Floats:
        return self.x[~self.rows]

    def _runaway_information(self) -> Floats:
        likelihood, family = self.likelihood, self.likelihood.family
        information = likelihood.weights * family.row_information(likelihood.y, likelihood.offset)
        scales = np.sqrt(information[self.rows] / (family.dispersion or 1))
        return likelihood.columns[self.rows] * scales[:, None]


class _Profile:
    """The penalised likelihood along one unit direction, maximised over the others."""

    def __init__(self, separation: Separation, direction: Floats) -> None:
        self._penalised, self._direction = separation.penalised, direction
        self._others = null_space(direction[None])
        self._top = self._penalised(np.zeros(len(direction)))[0]
        # The best values of the others at each place tried, as starts for the next.
        self._path = {0.0: np.zeros(len(direction) - 1)}

    def distance(self, place: float) -> tuple[float, float]:
        """√(2 × the fall from the top), and how fast the fall grows with `place`."""

        def loss(others: Floats) -> tuple[float, Floats, float]:
            with np.errstate(all="ignore"):
                value, score = self._penalised(place * self._direction + self._others @ others)
            if not (math.isfinite(value) and np.isfinite(score).all()):
                return 1e300, np.zeros(len(others)), 0.0
            return self._top - value, -score @ self._others, -float(score @ self._direction)

        others = self._path[min(self._path, key=lambda tried: abs(tried - place))]
        if len(others):
            others = minimize(lambda at: loss(at)[:2], others, jac=True, method="L-BFGS-B").x
        self._path[place] = others
        fall, _, slope = loss(others)
        return math.sqrt(2 * max(fall, 0)), slope

    def reach(self, side: int, cut: float) -> float:
        """Where the distance is `cut`: Newton's method, kept inside a bracket."""
        inside, outside, size = 0.0, math.inf, cut / 2
        for _ in range(MOST_ROOT_STEPS):
            distance, slope = self.distance(side * size)
            if abs(distance - cut) < 1e-6:
                break
            inside, outside = (size, outside) if distance < cut else (inside, size)
            guess = size + (cut - distance) * distance / (side * slope) if side * slope > 0 else math.inf
            size = guess if inside < guess < min(outside, 2 * size) else min(2 * size, (inside + outside) / 2)
        return side * size
