"""Fitting a generalised linear model to whatever a pilot brings."""

from dataclasses import dataclass

import numpy as np

from fewlabels.glm.families import FAMILIES
from fewlabels.glm.family import Family, FitError, ShapedFamily
from fewlabels.glm.glm_fit import GlmFit
from fewlabels.glm.joint.family import JointFamily
from fewlabels.glm.joint.fit import JointFit
from fewlabels.glm.joint.likelihood import JointLikelihood
from fewlabels.glm.joint.products import by_predictor
from fewlabels.glm.likelihood import Likelihood, maximum, penalised_maximum
from fewlabels.glm.shape_fitting import best_shape, observed_turns
from fewlabels.stats.arrays import Floats
from fewlabels.stats.basis import FitBasis, invert_upper, orthonormal_basis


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
    x, y = np.asarray(x, dtype=np.float64), np.asarray(y, dtype=np.float64)
    family = (FAMILIES[family] if isinstance(family, str) else family).given(y)
    offset = np.zeros(len(y)) if offset is None else np.asarray(offset, dtype=np.float64)
    weights = np.ones(len(y)) if weights is None else np.asarray(weights, dtype=np.float64)
    with np.errstate(all="ignore"):
        if not all(np.isfinite(array).all() for array in (x, family.starting_eta(y), offset, weights)):
            raise FitError("A term or response is too large to compute with. Express it in larger units.")
    if not x.any():
        raise FitError("Every term is 0 in the measured rows, so nothing can be estimated. Measure others.")

    # Overflow in a trial step only rejects that step; the result is checked below.
    with np.errstate(all="ignore"):
        basis, solver = orthonormal_basis(x), _Solver(bias_reduction)
        likelihood = likelihood_of(basis.columns, y, family, offset, weights)
        if isinstance(family, ShapedFamily):
            likelihood, gamma, shape_is_free = best_shape(likelihood, family, solver.settle)
        else:
            gamma, shape_is_free = solver.settle(likelihood, None), False
        if isinstance(likelihood, JointLikelihood):
            fit: GlmFit = _joint_fit(basis, likelihood, gamma, solver)
        else:
            fit = _single_fit(basis, likelihood, gamma, solver, shape_is_free)
    if not (np.isfinite(fit.coefficients).all() and np.isfinite(fit.root).all()):
        raise FitError("The coefficients are too large to compute. Put terms and response in closer units.")
    return fit


def likelihood_of(columns: Floats, y: Floats, family: Family, offset: Floats, weights: Floats) -> Likelihood:
    if isinstance(family, JointFamily):
        return JointLikelihood(columns, y, family, offset, weights)
    return Likelihood(columns, y, family, offset, weights)


@dataclass
class _Solver:
    """Remembers separation, which is the same at every shape."""

    bias_reduction: str
    separated: bool = False
    bias_reduced: bool = False

    def settle(self, likelihood: Likelihood, start: Floats | None) -> Floats:
        """The coefficients on the basis."""
        if likelihood.family.is_least_squares:
            return likelihood.least_squares()
        gamma = None if self.separated else maximum(likelihood, start)
        if gamma is None:
            if self.bias_reduction == "never":
                raise FitError(
                    "The measured responses are separated: some coefficient has no finite maximum likelihood "
                    "estimate. Measure more rows, or use Firth's penalty (bias_reduction=auto)."
                )
            self.separated = self.bias_reduced = True
            return penalised_maximum(likelihood, likelihood.start() if start is None else start)
        # The penalty is no cure for the bias of a model with free noise.
        self.bias_reduced = self.bias_reduction == "always" and not likelihood.family.free_dispersion
        return penalised_maximum(likelihood, gamma) if self.bias_reduced else gamma


def _single_fit(
    basis: FitBasis, likelihood: Likelihood, gamma: Floats, solver: _Solver, shape_is_free: bool
) -> GlmFit:
    family, eta = likelihood.family, likelihood.eta(gamma)
    residuals, variances = family.score(likelihood.y, eta), family.row_information(likelihood.y, eta)
    inverse = invert_upper(likelihood.root_of(variances))
    root, whitened = basis.transform @ inverse, basis.columns @ inverse
    influence, model_root = whitened * residuals[:, None], root
    if family.curves_with_y and (turns := observed_turns(likelihood, eta, whitened, shape_is_free)):
        influence, model_root = turns[0], root @ turns[1] if shape_is_free else root
    return GlmFit(
        coefficients=basis.transform @ gamma,
        estimable=basis.kept,
        null_space=basis.null_space,
        root=root,
        whitened=whitened,
        eta=eta,
        residuals=residuals,
        variances=variances,
        weights=likelihood.weights,
        separated=solver.separated,
        bias_reduced=solver.bias_reduced,
        family=family,
        influence=influence,
        model_root=model_root,
    )


def _joint_fit(basis: FitBasis, likelihood: JointLikelihood, gamma: Floats, solver: _Solver) -> JointFit:
    family, eta = likelihood.family, likelihood.eta(gamma)
    each, inverse = np.eye(family.predictors), invert_upper(likelihood.information_root(eta))
    transform, residuals = np.kron(each, basis.transform), family.score(likelihood.y, eta)
    return JointFit(
        coefficients=transform @ gamma,
        estimable=np.tile(basis.kept, family.predictors),
        null_space=np.kron(each, basis.null_space).astype(np.float64),
        root=transform @ inverse,
        whitened=basis.columns,
        eta=eta,
        residuals=residuals,
        variances=family.information(eta),
        weights=likelihood.weights,
        separated=solver.separated,
        bias_reduced=solver.bias_reduced,
        family=family,
        influence=by_predictor(basis.columns, residuals) @ inverse,
        model_root=transform @ inverse,
        y=likelihood.y,
        inverse=inverse,
    )
