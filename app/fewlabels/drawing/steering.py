"""What a draw steers by: the β of the measurements so far, each row's v, and Φ."""

from dataclasses import dataclass

import numpy as np

from fewlabels.chunks.chunk import OpenChunk, Progress
from fewlabels.chunks.source import Source
from fewlabels.errors import PoolError
from fewlabels.pool.basis import Basis, pool_basis
from fewlabels.pool.blocks import whitened_block
from fewlabels.pool.encoding import Encoded
from fewlabels.pool.exclusions import Exclusions
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.pool.subsample import Subsample, subsample
from fewlabels.pool.tiling import Tiling, tiling_for
from fewlabels.stats.arrays import Flags, Floats
from fewlabels.stats.fitting import FitError, fit_glm
from fewlabels.stats.scores import WIDEST_ETA, Singles, information, project_tiles, variances


@dataclass(frozen=True)
class Curve:
    """The fitted model, as a pass needs it. β is in the user's units."""

    pool: Pool
    basis: Basis
    tiling: Tiling
    coefficients: Floats
    highest_eta: float

    def variances(self, x: Floats, offset: Floats) -> Floats:
        return variances(self.pool.family, x @ self.coefficients + offset, self.highest_eta)

    def sweep(self, chunk: OpenChunk, matrix: Floats) -> tuple[Singles, Singles, Singles]:
        """The chunk's tiles, then v and v‖M z‖² for each of its rows."""
        frame, matrix = self.tiling.frame, self.tiling.for_tiles(matrix)
        block = whitened_block(self.pool, frame, chunk)
        eta, norms = project_tiles(block["tiles"], self.coefficients @ frame.to_terms, matrix)
        eta, norms = eta[: chunk.rows], norms[: chunk.rows]
        if "offset" in block:
            eta += block["offset"]
        row_variances = variances(self.pool.family, eta, self.highest_eta)
        norms *= row_variances
        return block["tiles"], row_variances, norms


@dataclass(frozen=True)
class Steering:
    curve: Curve
    # (r, r), in whitened coordinates.
    phi: Floats
    sample: Subsample
    sample_variances: Floats
    notices: tuple[str, ...]


def find_steering(
    pool: Pool, source: Source, history: History, *, as_paper: bool, stages: tuple[Progress, Progress]
) -> Steering:
    """`as_paper` takes β and Φ from the pilot. Otherwise β is from every measured row, Φ from the pool."""
    linear = pool.family.is_least_squares
    if not linear and not len(history.responses):
        raise _pilot_needed(history, len(pool.terms))
    basis = pool_basis(pool, source, stages[0], Exclusions(history.excluded_positions))
    if basis.rank == 0:
        raise PoolError(
            "invalid_request", "Every term is 0 in every row. Make a study with other covariates."
        )
    tiling = tiling_for(pool, source, basis)
    if linear:
        sample = subsample(pool, source, basis, stages[1])
        curve = Curve(pool, basis, tiling, np.zeros(len(pool.terms)), WIDEST_ETA)
        return Steering(curve, np.eye(basis.rank), sample, np.ones(len(sample.x)), ())

    measured = pool.encode(history.measured)
    if measured.eligible.sum() < basis.rank:
        raise _pilot_needed(history, basis.rank)
    fitted = measured.eligible
    if as_paper and (pilot := fitted & _in_pilot(history)).sum() >= basis.rank:
        fitted = pilot
    coefficients, highest_eta, notices = _fit_curve(pool, measured, history.responses, fitted, as_paper)
    curve = Curve(pool, basis, tiling, coefficients, highest_eta)
    sample = subsample(pool, source, basis, stages[1])
    sample_variances = curve.variances(sample.x, sample.offset)
    if as_paper:
        x, offset = measured.x[fitted], measured.offset[fitted]
        phi = information(basis.whiten(x), curve.variances(x, offset) / len(x))
        if np.linalg.matrix_rank(phi, hermitian=True, rtol=1e-13) == basis.rank:
            return Steering(curve, phi, sample, sample_variances, notices)
        notices += ("The pilot says nothing about some terms, so Φ was taken from the pool instead.",)
    phi = information(sample.z, sample_variances * sample.weights / sample.weights.sum())
    return Steering(curve, phi, sample, sample_variances, notices)


def _fit_curve(
    pool: Pool, measured: Encoded, responses: Floats, fitted: Flags, as_paper: bool
) -> tuple[Floats, float, tuple[str, ...]]:
    # Scores need finite coefficients even in a study whose own fits refuse Firth's penalty.
    always = pool.model.bias_reduction == "always" and not as_paper
    x, offset, family = measured.x[fitted], measured.offset[fitted], pool.family
    try:
        fit = fit_glm(
            x, responses[fitted], family, offset=offset, bias_reduction="always" if always else "auto"
        )
    except FitError as error:
        detail = f"The measured rows give no fit to choose by. {error} Or draw another pilot batch."
        raise PoolError("pilot_needed", detail) from error
    highest_eta = WIDEST_ETA
    if not as_paper:
        highest_eta = min(WIDEST_ETA, float(fit.eta.max()) + family.furthest_extrapolation)
    separation = (
        "The responses so far are separated (for instance, all alike), so the rows were chosen by a rough, "
        "penalised fit. Prefer small batches until that changes."
    )
    return fit.coefficients, highest_eta, (separation,) if fit.separated else ()


def _in_pilot(history: History) -> Flags:
    pilots = [batch.positions for batch in history.batches if batch.kind == "pilot"]
    return np.isin(history.measured_positions, np.concatenate(pilots) if pilots else [])


def _pilot_needed(history: History, needed: int) -> PoolError:
    measured, pending = len(history.responses), len(history.pending_positions)
    remedy = f"Measure the {pending:,} pending rows" if pending else "Draw a pilot batch and measure it"
    return PoolError(
        "pilot_needed",
        f"An optimal batch needs a first fit, from at least {needed:,} measured rows and better about "
        f"{10 * needed:,}; this study has {measured:,}. {remedy} first.",
    )
