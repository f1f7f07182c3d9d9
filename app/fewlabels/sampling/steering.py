"""What a draw steers by: the β of the measurements so far, each row's v, and Φ."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fewlabels.chunks.chunk import OpenChunk, Progress
from fewlabels.chunks.source import Source
from fewlabels.errors import PoolError
from fewlabels.frame.exclusions import Exclusions
from fewlabels.glm.family import WIDEST_ETA, Family, FitError
from fewlabels.glm.fitting import fit_glm
from fewlabels.glm.glm_fit import GlmFit
from fewlabels.glm.scores import (
    Singles,
    for_each_predictor,
    linear_predictor,
    mean_information,
    project_tiles,
    variances,
    weighted_norms,
)
from fewlabels.pool.basis import Basis, pool_basis
from fewlabels.pool.blocks import whitened_block
from fewlabels.pool.encoding import Encoded
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.pool.subsample import Subsample, subsample
from fewlabels.pool.tiling import Tiling, tiling_for
from fewlabels.stats.arrays import Flags, Floats

JOINT_TILES = 16

Stages = tuple[Progress | None, Progress | None]


@dataclass(frozen=True)
class Curve:
    """The fitted model, as a pass needs it. β is in the user's units."""

    pool: Pool
    basis: Basis
    tiling: Tiling
    # With the estimates that v depends on.
    family: Family
    coefficients: Floats
    highest_eta: float

    def variances(self, rows: Encoded | Subsample) -> Floats:
        eta = linear_predictor(self.family, rows.x, self.coefficients, rows.offset)
        return variances(self.family.for_rows(rows.trials), eta, self.highest_eta)

    def sweep(self, chunk: OpenChunk, matrix: Floats) -> tuple[Singles, Singles, Singles]:
        """The chunk's tiles, then v and v‖M z‖² for each of its rows."""
        frame = self.tiling.frame
        block = whitened_block(self.pool, frame, chunk)
        if self.family.predictors > 1:
            return (
                block["tiles"],
                np.empty(0, np.float32),
                self._joint_norms(block["tiles"], matrix)[: chunk.rows],
            )
        matrix = self.tiling.for_tiles(matrix)
        eta, norms = project_tiles(block["tiles"], self.coefficients @ frame.to_terms, matrix)
        eta, norms = eta[: chunk.rows], norms[: chunk.rows]
        if "offset" in block:
            eta += block["offset"]
        row_variances = variances(self.family.for_rows(block.get("trials")), eta, self.highest_eta)
        norms *= row_variances
        return block["tiles"], row_variances, norms

    def _joint_norms(self, tiles: Singles, matrix: Floats) -> Singles:
        """Tile by tile, since each row's v is a matrix."""
        matrix = matrix @ for_each_predictor(self.family, self.tiling.for_tiles(np.eye(self.basis.rank)))
        coefficients = self.coefficients.reshape(self.family.predictors, -1) @ self.tiling.frame.to_terms
        norms = []
        for group in np.array_split(tiles, -(-len(tiles) // JOINT_TILES)):
            z = group.swapaxes(1, 2).reshape(-1, tiles.shape[1]).astype(np.float64)
            norms.append(weighted_norms(z, variances(self.family, z @ coefficients.T), matrix))
        return np.concatenate(norms, dtype=np.float32)


@dataclass(frozen=True)
class Steering:
    curve: Curve
    # (r, r), in whitened coordinates.
    phi: Floats
    sample: Subsample
    sample_variances: Floats
    notices: tuple[str, ...]
    # For each further response that the draw serves.
    others: tuple["Steering", ...] = ()


@dataclass(frozen=True)
class _Kept:
    """A `Steering` without the subsample, which is large and has a cache of its own."""

    curve: Curve
    phi: Floats
    sample_variances: Floats
    notices: tuple[str, ...]


class SteeringCache(NamedTuple):
    """A place for one thing, shared by draws that have the same model, measurements and exclusions."""

    peek: Callable[[], Any]
    keep: Callable[[Any], None]


def shared_steering(
    pool: Pool, source: Source, history: History, cache: SteeringCache, stages: Stages
) -> Steering:
    """So that each bench that asks for a batch, and a draw that must start again, is spared the fit."""
    if kept := cache.peek():
        return Steering(sample=subsample(pool, source, kept.curve.basis, stages[1]), **vars(kept))
    found = find_steering(pool, source, history, as_paper=False, stages=stages)
    cache.keep(_Kept(found.curve, found.phi, found.sample_variances, found.notices))
    return found


def find_steering(
    pool: Pool, source: Source, history: History, *, as_paper: bool, stages: Stages = (None, None)
) -> Steering:
    """`as_paper` takes β and Φ from the pilot. Otherwise β is from every measured row, Φ from the pool."""
    if not pool.family.even_information and not len(history.responses):
        raise _pilot_needed(history, len(pool.terms))
    basis = pool_basis(pool, source, stages[0], Exclusions(history.excluded_positions))
    if basis.rank == 0:
        raise PoolError("invalid_request", "Every term is 0 in every row. Give the model other covariates.")
    tiling = tiling_for(pool, source, basis)
    y, notices = pool.scale.forward(history.responses), []
    family, found = pool.family.to_steer_by(y), None
    try:
        found = None if family.even_information else _first_fit(pool, history, family, y, basis, as_paper)
    except PoolError:
        if not pool.family.even_information:
            raise
        notices.append(
            "Too few exact readings are in to say which rows would be censored, so the rows were chosen as "
            "if none would be. Prefer small batches until that changes."
        )
    sample = subsample(pool, source, basis, stages[1])
    if found is None:
        curve = Curve(pool, basis, tiling, pool.family, np.zeros(len(pool.terms)), WIDEST_ETA)
        return Steering(curve, np.eye(basis.rank), sample, np.ones(len(sample.x)), tuple(notices))

    (fit, rows), highest_eta = found, WIDEST_ETA
    if not as_paper:
        highest_eta = min(WIDEST_ETA, float(fit.eta.max()) + family.furthest_extrapolation)
    if fit.separated:
        notices.append(
            "The responses so far are separated (for instance, all alike), so the rows were chosen by a "
            "rough, penalised fit. Prefer small batches until that changes."
        )
    curve = Curve(pool, basis, tiling, fit.family.for_rows(None), fit.coefficients, highest_eta)
    sample_variances = curve.variances(sample)
    if as_paper:
        phi = mean_information(basis.whiten(rows.x), curve.variances(rows), np.ones(len(rows.x)))
        if np.linalg.matrix_rank(phi, hermitian=True, rtol=1e-13) == len(phi):
            return Steering(curve, phi, sample, sample_variances, tuple(notices))
        notices.append("The pilot says nothing about some terms, so Φ was taken from the pool instead.")
    phi = mean_information(sample.z, sample_variances, sample.weights)
    return Steering(curve, phi, sample, sample_variances, tuple(notices))


def _first_fit(
    pool: Pool, history: History, family: Family, y: Floats, basis: Basis, as_paper: bool
) -> tuple[GlmFit, Encoded]:
    """The fit, and its rows."""
    measured = pool.encode(history.measured)
    if measured.eligible.sum() < basis.rank:
        raise _pilot_needed(history, basis.rank)
    fitted = measured.eligible
    if as_paper and (pilot := fitted & _in_pilot(history)).sum() >= basis.rank:
        fitted = pilot
    rows = measured.select(fitted)
    # Scores need finite coefficients even in a study whose own fits refuse Firth's penalty.
    penalty = "always" if pool.model.bias_reduction == "always" and not as_paper else "auto"
    try:
        fit = fit_glm(
            rows.x, y[fitted], family.for_rows(rows.trials), offset=rows.offset, bias_reduction=penalty
        )
    except FitError as error:
        detail = f"The measured rows give no fit to choose by. {error} Or draw another pilot batch."
        raise PoolError("pilot_needed", detail) from error
    return fit, rows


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
