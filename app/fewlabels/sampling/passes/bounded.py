"""Sifting a large pool without scoring it.

A row's score is at most √(the largest v within its reach) · ‖M‖ · ‖z‖. Only a row whose random number passes
the sieve at that ceiling is read and scored, so the same rows come through as in the full pass. Σs is
estimated from the subsample.
"""

from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import pyarrow as pa

from fewlabels.chunks.chunk import Progress
from fewlabels.chunks.source import Source
from fewlabels.glm.family import WIDEST_ETA
from fewlabels.glm.scores import variances
from fewlabels.pool.lengths import LARGE_POOL_ROWS, LONGEST, ROUNDING, Lengths, pool_lengths
from fewlabels.sampling.offer import Offer
from fewlabels.sampling.passes.sifting import Scorer, Sieve, Sifted
from fewlabels.sampling.steering import Steering
from fewlabels.stats.arrays import Flags, Floats, Integers, among_rising
from fewlabels.stats.sampling import SparseUniforms, calibrated_total

# The most that the standard error of Σs may be, as a share of it. Every stated chance has that error.
TOTAL_ERROR = 0.003
# Reading a row costs as much as sweeping dozens, and the rows read are held whole.
MOST_SHARE_READ = 1 / 40
MOST_CELLS_READ = 8_000_000


@dataclass
class BoundedPass:
    source: Source
    offer: Offer
    scorer: Scorer
    lengths: Lengths
    # By grade, rising.
    ceilings: Floats
    # Of the rows on offer.
    rows: int
    total_score: float
    # The rows that were last read, by rising position.
    _read: tuple[Integers, pa.Table] = field(init=False)

    @classmethod
    def where_known(
        cls,
        source: Source,
        offer: Offer,
        steering: Steering,
        scorer: Scorer,
        scores: Floats,
        offered: Flags,
        progress: Progress,
    ) -> Self | None:
        """None unless the pool is large, and a ceiling and Σs can be had.

        `scores` and `offered` are of the subsample's rows.
        """
        pool, sample = offer.pool, steering.sample
        if pool.size < LARGE_POOL_ROWS or not offer.is_by_position or (ceilings := _ceilings(scorer)) is None:
            return None
        if pool.faults and pool.frame.left_out:
            return None  # The lowest grade would hold rows both on offer and not.
        total, error = _total_score(steering, scorer, scores, offered)
        if not error < TOTAL_ERROR * total:
            return None
        lengths = pool_lengths(pool, source, scorer.curve.tiling.frame, progress)
        if (scores > ceilings[lengths.grades[sample.positions]]).any():
            return None
        withheld = offer.withheld[np.diff(offer.withheld, prepend=-1) > 0]
        if pool.frame.left_out:
            rows = lengths.counts[1:].sum() - np.count_nonzero(lengths.grades[withheld])
        else:
            rows = pool.frame.size - len(withheld)
        return cls(source, offer, scorer, lengths, ceilings, int(rows), total)

    def is_tight(self, sieve: Sieve) -> bool:
        read = self.lengths.counts @ np.minimum(1, self._limits(sieve))
        return bool(read <= min(MOST_SHARE_READ * self.rows, MOST_CELLS_READ / len(self.source.columns)))

    def sift(self, uniforms: SparseUniforms, sieve: Sieve) -> Sifted:
        limits, grades = self._limits(sieve), self.lengths.grades
        positions = uniforms.low(0, len(grades))
        numbers = uniforms.numbers(positions, True)
        if self.lengths.counts[high := limits > uniforms.cut].any():
            others = np.flatnonzero(grades >= int(high.argmax()))
            others = others[~among_rising(others, positions)]
            places = positions.searchsorted(others)
            positions = np.insert(positions, places, others)
            numbers = np.insert(numbers, places, uniforms.numbers(others, False))
        possible = np.flatnonzero(numbers < limits[grades[positions]])
        possible = possible[~among_rising(positions[possible], self.offer.withheld)]
        positions, numbers = positions[possible], numbers[possible]
        self._read = positions, self.source.take(positions)
        scores = self.scorer.exact.scores(self._read[1])
        passed = numbers < sieve.slope * scores + sieve.floor
        through = positions[passed], numbers[passed], scores[passed], np.ones(np.count_nonzero(passed))
        return Sifted(self.rows, self.total_score, self.rows, self.total_score, *through)

    def take(self, positions: Integers) -> pa.Table:
        """Of rows that came through the last sieve."""
        read, table = self._read
        return table.take(read.searchsorted(positions))

    def _limits(self, sieve: Sieve) -> Floats:
        of_no_score = sieve.floor if self.offer.pool.faults else 0
        return np.append(of_no_score, sieve.slope * self.ceilings[1:] + sieve.floor)


def _ceilings(scorer: Scorer) -> Floats | None:
    curve = scorer.curve
    frame, model, peak = curve.tiling.frame, curve.pool.model, curve.family.information_peak
    if peak is None or model.trials is not None or not scorer.is_bounded:
        return None
    # η = θ′z. With an intercept, z is 1 in one direction, and the rest of its length lies in the others.
    theta = curve.coefficients @ frame.to_terms
    constant = frame.to_terms[0] * model.intercept
    middle = theta @ constant
    reach = np.linalg.norm(theta - middle * constant) * LONGEST
    if model.exposure is not None:
        reach = np.full(len(LONGEST), np.inf)
    eta = np.clip(np.clip(peak, middle - reach, middle + reach), -WIDEST_ETA, WIDEST_ETA)
    stretch = np.linalg.norm(curve.tiling.for_tiles(scorer.matrix), 2)
    return np.sqrt(variances(curve.family, eta, curve.highest_eta)) * stretch * LONGEST * ROUNDING


def _total_score(steering: Steering, scorer: Scorer, scores: Floats, offered: Flags) -> tuple[float, float]:
    """With its standard error. Whitening tells the pool's mean of any square, and s follows two closely."""
    curve, sample = scorer.curve, steering.sample
    theta = curve.coefficients @ curve.basis.to_terms
    eta = sample.z @ theta
    lengths = scores**2 / steering.sample_variances
    known: list[tuple[Floats, Any]] = [(eta**2, theta @ theta), (lengths, np.sum(scorer.matrix**2))]
    if curve.pool.model.intercept:
        known.append((eta, theta @ curve.basis.to_terms[0]))
    deviations = np.array([values - mean for values, mean in known]).T
    rows = curve.pool.size - len(curve.basis.excluded)
    return calibrated_total(scores * offered, deviations, sample.weights, rows)
