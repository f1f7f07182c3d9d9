"""Fitting a generalised linear model to whatever a pilot brings."""

import numpy as np

from fewlabels.stats.arrays import Floats
from fewlabels.stats.basis import invert_upper, orthonormal_basis
from fewlabels.stats.families import FAMILIES
from fewlabels.stats.family import Family
from fewlabels.stats.glm_fit import GlmFit
from fewlabels.stats.likelihood import FitError, Likelihood, maximum, penalised_maximum

__all__ = ["FitError", "GlmFit", "fit_glm"]


def fit_glm(
    x: Floats,
    y: Floats,
    family: Family | str,
    *,
    offset: Floats | None = None,
    weights: Floats | None = None,
    bias_reduction: str = "auto",
) -> GlmFit:
    """Maximise Σ w ℓ(y, x′β + offset), for x of shape (n, p). Weights are positive; y may be fractional.

    `bias_reduction` says when to add Firth's penalty: `auto` (under separation), `always` or `never`.
    Raises FitError when there is no finite answer.
    """
    family = FAMILIES[family] if isinstance(family, str) else family
    x, y = np.asarray(x, dtype=np.float64), np.asarray(y, dtype=np.float64)
    offset = np.zeros(len(y)) if offset is None else np.asarray(offset, dtype=np.float64)
    weights = np.ones(len(y)) if weights is None else np.asarray(weights, dtype=np.float64)
    if not all(np.isfinite(array).all() for array in (x, y, offset, weights)):
        raise FitError("A term or response is too large to compute with. Express it in larger units.")
    if not x.any():
        raise FitError("Every term is 0 in the measured rows, so nothing can be estimated. Measure others.")

    # Overflow in a trial step only rejects that step; the result is checked below.
    with np.errstate(all="ignore"):
        basis = orthonormal_basis(x)
        likelihood = Likelihood(basis.columns, y, family, offset, weights)
        gamma, separated, bias_reduced = _solve(likelihood, bias_reduction)
        eta = likelihood.eta(gamma)
        inverse = invert_upper(likelihood.information_root(eta))
        coefficients, root = basis.transform @ gamma, basis.transform @ inverse
    if not (np.isfinite(coefficients).all() and np.isfinite(root).all()):
        raise FitError("The coefficients are too large to compute. Put terms and response in closer units.")
    return GlmFit(
        coefficients=coefficients,
        estimable=basis.kept,
        null_space=basis.null_space,
        root=root,
        whitened=basis.columns @ inverse,
        eta=eta,
        residuals=family.score(y, eta),
        variances=family.information(eta),
        weights=weights,
        separated=separated,
        bias_reduced=bias_reduced,
    )


def _solve(likelihood: Likelihood, bias_reduction: str) -> tuple[Floats, bool, bool]:
    """The coefficients on the basis, whether the responses are separated, and whether Firth was used."""
    if likelihood.family.is_least_squares:
        return likelihood.least_squares(), False, False
    gamma = maximum(likelihood)
    if gamma is None:
        if bias_reduction == "never":
            raise FitError(
                "The measured responses are separated: some coefficient has no finite maximum likelihood "
                "estimate. Measure more rows, or set bias_reduction to auto."
            )
        return penalised_maximum(likelihood, likelihood.start()), True, True
    if bias_reduction == "always":
        return penalised_maximum(likelihood, gamma), False, True
    return gamma, False, False
