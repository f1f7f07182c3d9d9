"""The quantities Kθ whose precision a batch is to improve, for a criterion or a focus."""

import difflib
from typing import Any

import numpy as np

from fewlabels.errors import PoolError
from fewlabels.glm.scores import for_each_predictor
from fewlabels.pool.basis import Basis
from fewlabels.pool.pool import Pool
from fewlabels.sampling.request import DrawRequest, Focus
from fewlabels.stats.arrays import Floats


def target_matrix(pool: Pool, basis: Basis, phi: Floats, request: DrawRequest) -> Floats:
    """K (k, r), in whitened coordinates. Its scale has no meaning."""
    standardize, family = pool.model.standardize, pool.family
    if request.focus is not None:
        contrasts, scale = focus_matrix(pool, request.focus), np.tile(basis.scale, family.predictors)
        if standardize and isinstance(request.focus[0], str):
            contrasts = contrasts * scale
        target = contrasts @ for_each_predictor(family, basis.to_coefficients)
        # Of a term that never varies, only rounding error is left.
        if np.abs(target).max() <= 1e-9 * np.abs(contrasts / scale).max() / np.abs(basis.colouring).max():
            raise _invalid("No row of the pool says anything about the focus. Choose terms that vary.")
    elif request.criterion == "L":
        target = for_each_predictor(family, basis.colouring if standardize else basis.to_terms) @ phi
    else:
        target = for_each_predictor(family, basis.whitening.T if standardize else basis.to_coefficients)
    return target / np.abs(target).max()


def focus_matrix(pool: Pool, focus: Focus) -> Floats:
    """L (k, p) in the user's units."""
    entries: list[Any] = list(focus)
    if not entries:
        raise _invalid("The focus is empty. Name at least one term, or leave it out.")
    if all(isinstance(entry, str) for entry in entries):
        places = dict.fromkeys(place for name in entries for place in _places(pool, name))
        return np.eye(len(pool.coefficients))[list(places)]
    if any(isinstance(entry, str) or len(entry) != len(pool.coefficients) for entry in entries):
        raise _invalid(
            f"Give the focus as term names, or as rows of {len(pool.coefficients)} numbers, one per term."
        )
    matrix = np.array(entries, dtype=np.float64)
    if not (np.isfinite(matrix).all() and matrix.any()):
        raise _invalid("The numbers of a focus must be finite, and not all 0.")
    return matrix / np.abs(matrix).max()


def _places(pool: Pool, name: str) -> list[int]:
    if places := pool.places(name):
        return places
    close = [term for term in pool.terms if term.startswith(f"{name}[")][:10]
    close = close or difflib.get_close_matches(name, pool.terms, n=3)
    remedy = f"Did you mean {', '.join(close)}?" if close else "Use names from the study's terms."
    raise _invalid(f"The focus names '{name}', which is not a term. {remedy}")


def _invalid(detail: str) -> PoolError:
    return PoolError("invalid_request", detail)
