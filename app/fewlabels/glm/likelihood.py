"""Maximising a GLM's likelihood, plain or with Firth's penalty, over orthonormal columns."""

from collections import deque
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack, qr
from scipy.optimize import linprog

from fewlabels.glm.family import Family, FitError
from fewlabels.stats.arrays import Flags, Floats
from fewlabels.stats.basis import invert_upper

# Newton's method settles well before this when there is a maximum to settle on.
_STEPS_BEFORE_DOUBT = 20
# After these steps, a long one is examined for a proof of separation.
_STEPS_OF_SUSPICION = (2, 4, 8)
_MOST_STEPS = 500
_MOST_HALVINGS = 60
# No step moves a row's η by more than this many of the family's units.
_LONGEST_STRIDE = 3.0


@dataclass(frozen=True)
class Likelihood:
    """ℓ(γ) = Σ w ℓ(y, η) / φ, with η = columns @ γ + offset; `columns` is (n, k) and orthonormal."""

    columns: Floats
    y: Floats
    family: Family
    offset: Floats
    weights: Floats

    def eta(self, gamma: Floats) -> Floats:
        return self.columns @ gamma + self.offset

    def value(self, eta: Floats) -> float:
        return float(self.weights @ self.family.log_likelihood(self.y, eta)) / (self.family.dispersion or 1)

    def information_root(self, eta: Floats) -> Floats:
        """Upper triangular R with R′R = H = Σ w v xx′."""
        return self.root_of(self.family.information(eta))

    def root_of(self, variances: Floats) -> Floats:
        scaled = self.columns * np.sqrt(self.weights * variances)[:, None]
        triangle, failed = lapack.dpotrf(scaled.T @ scaled)
        diagonal = np.diagonal(triangle)
        # Cholesky is several times quicker than QR, but squares the spread of the weights.
        if failed or diagonal.min() < 1e-3 * diagonal.max():
            return qr(scaled, mode="r", check_finite=False)[0][: len(triangle)]
        return triangle

    def start(self) -> Floats:
        """Weighted least squares can extrapolate wildly from a few large counts, so plain is tried too."""
        plain = self.columns.T @ (self.family.starting_eta(self.y) - self.offset)
        return max(plain, self.least_squares(), key=lambda gamma: self.value(self.eta(gamma)))

    def least_squares(self) -> Floats:
        """One weighted step from the responses themselves. For a linear model, the answer."""
        eta = self.family.starting_eta(self.y)
        root = invert_upper(self.information_root(eta))
        weights = self.weights * self.family.information(eta)
        gamma = np.zeros(len(root))
        for _ in range(2):  # The second pass wins back the digits that the first lost.
            gamma = gamma + root @ (root.T @ (self.columns.T @ (weights * (eta - self.eta(gamma)))))
        return gamma

    def edges(self) -> Floats:
        """−1 or +1 for a response at the bottom or top of the family's range, else 0."""
        return self.family.edges(self.y)

    def is_separated(self) -> bool:
        return is_separated(self.columns, self.edges())

    def separates(self, eta: Floats) -> bool:
        """Whether the coefficients that give η are themselves proof of separation."""
        return bool(np.all(self.edges() * (eta - self.offset) > 1e-6))

    def escaping(self, step: Floats, eta: Floats) -> Flags | None:
        """Rows that can be fitted perfectly at no cost to the others, if a Newton step leads to the proof."""
        pulls = self.family.score(self.y, eta) / np.maximum(self.family.curvature(self.y, eta), 1e-200)
        return escaping(self.columns, self.edges(), step, 0.3 * np.abs(pulls))

    def newton_step(self, eta: Floats) -> Floats:
        root = invert_upper(self.root_of(self.family.curvature(self.y, eta)))
        residual = self.weights * self.family.score(self.y, eta)
        return root @ (root.T @ (self.columns.T @ residual))

    def stride(self, step: Floats, eta: Floats) -> float:
        """The most that a step moves any row's η, in the family's unit."""
        return float(np.max(np.abs(self.columns @ step) / self.family.unit(eta)))

    def penalised(self, gamma: Floats) -> tuple[float, Floats, Floats]:
        """ℓ + ½ log det H, its gradient Σ (w e / φ + ½ h v′/v) x, and a root of φH⁻¹."""
        family, eta, dispersion = self.family, self.eta(gamma), self.family.dispersion or 1
        triangle = self.information_root(eta)
        root = invert_upper(triangle)
        whitened = self.columns @ root
        leverage = self.weights * family.information(eta) * np.einsum("ij,ij->i", whitened, whitened)
        pull = self.weights * family.score(self.y, eta) / dispersion
        pull = pull + leverage * family.information_slope(eta) / 2
        value = self.value(eta) + np.log(np.abs(np.diagonal(triangle))).sum()
        return value, self.columns.T @ pull, root * np.sqrt(dispersion)


def maximum(likelihood: Likelihood, start: Floats | None = None) -> Floats | None:
    """The maximum by Newton's method, or None if the responses are separated and there is none.

    A short Newton step proves that a maximum exists, and a long one often that none does. The linear
    programme, which costs many fits, runs only when neither has.
    """
    gamma = likelihood.start() if start is None else start
    eta = likelihood.eta(gamma)
    value = likelihood.value(eta)
    for count in range(_MOST_STEPS):
        if likelihood.separates(eta):
            return None
        step = likelihood.newton_step(eta)
        stride = likelihood.stride(step, eta)
        if stride <= 1e-6:
            return gamma + step
        if count in _STEPS_OF_SUSPICION and stride > 0.1 and likelihood.escaping(step, eta) is not None:
            return None
        lost = not np.all(np.isfinite(step))
        if (lost or count == _STEPS_BEFORE_DOUBT) and likelihood.is_separated():
            return None
        step = step / max(1.0, stride / _LONGEST_STRIDE)
        for _ in range(_MOST_HALVINGS):
            eta = likelihood.eta(gamma + step)
            if _no_worse(trial := likelihood.value(eta), value):
                break
            step = step / 2
        else:
            break
        gamma, value = gamma + step, trial
    if likelihood.is_separated():
        return None
    raise _not_settled()


def escaping(columns: Floats, edges: Floats, step: Floats, least: Floats | float) -> Flags | None:
    """The rows that some direction moves outward while it moves no other row. None proves nothing.

    The rows that `step` moves outward by more than `least` are the guess. The direction is the part of `step`
    that leaves all others still, and it is checked on every row.
    """
    guessed = edges * (columns @ step) > least
    if not (guessed.any() and np.isfinite(step).all()):
        return None
    others = columns[~guessed]
    values, vectors = np.linalg.eigh(others.T @ others)
    unseen = vectors[:, values <= 1e-13 * values[-1]]
    moves = columns @ (unseen @ (unseen.T @ step))
    size = np.abs(moves).max()
    wrong_way = np.where(edges == 0, np.abs(moves), -edges * moves)
    return edges * moves > 1e-6 * size if size > 0 and wrong_way.max() <= 1e-10 * size else None


def is_separated(columns: Floats, edges: Floats) -> bool:
    """Whether some direction moves edge rows only outward, at least one strictly, and no other row."""
    on_edge = edges != 0
    if not on_edge.any():
        return False
    outward = columns[on_edge] * edges[on_edge, None]
    solved = linprog(
        -outward.sum(axis=0),
        A_ub=-outward,
        b_ub=np.zeros(len(outward)),
        A_eq=columns[~on_edge],
        b_eq=np.zeros(len(columns) - len(outward)),
        bounds=(-1, 1),
    )
    # Over orthonormal columns the optimum is either 0 or at least 1.
    return bool(solved.success and -solved.fun > 0.5)


def penalised_maximum(likelihood: Likelihood, gamma: Floats) -> Floats:
    """The maximum of ℓ + ½ log det H (Firth), which is always finite, from the start `gamma`.

    L-BFGS on top of H⁻¹: scoring alone ignores the penalty's curvature and crawls under separation.
    """
    value, score, root = likelihood.penalised(gamma)
    memory: deque[tuple[Floats, Floats]] = deque(maxlen=6)
    for _ in range(_MOST_STEPS):
        step = _quasi_newton_step(score, root, memory)
        stride = likelihood.stride(step, likelihood.eta(gamma))
        if stride <= 1e-8:
            return gamma + step
        step = step / max(1.0, stride / _LONGEST_STRIDE)
        for _ in range(_MOST_HALVINGS):
            trial, next_score, root = likelihood.penalised(gamma + step)
            if _no_worse(trial, value):
                break
            step = step / 2
        else:
            break
        if stride < 0.5 and step @ (score - next_score) > 0:
            memory.append((step, score - next_score))
        else:
            memory.clear()
        gamma, value, score = gamma + step, trial, next_score
    raise _not_settled()


def _quasi_newton_step(score: Floats, root: Floats, memory: deque[tuple[Floats, Floats]]) -> Floats:
    """The L-BFGS two-loop recursion over (step, fall in score) pairs, starting from H⁻¹ = root root′."""
    shares = []
    for moved, fell in reversed(memory):
        shares.append(moved @ score / (moved @ fell))
        score = score - shares[-1] * fell
    step = root @ (root.T @ score)
    for (moved, fell), share in zip(memory, reversed(shares), strict=True):
        step = step + (share - fell @ step / (moved @ fell)) * moved
    return step


def _no_worse(trial: float, value: float) -> bool:
    return trial >= value - 1e-12 * (1 + abs(value))


def _not_settled() -> FitError:
    return FitError(
        "The fit did not converge. Look for a mistyped response, or a covariate with a few extreme values "
        "that would be better used as a log."
    )
