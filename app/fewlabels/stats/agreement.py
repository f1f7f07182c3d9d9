"""How well two readings of the same rows agree."""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri, ndtri

Z = float(ndtri(0.975))
# With fewer pairs, nothing is known of how far apart two sound readings lie.
PAIRS_FOR_A_TOLERANCE = 5
TOLERATED_SDS = 4


class Interval(NamedTuple):
    estimate: float
    ci_low: float
    ci_high: float


def kappa(pairs: Sequence[tuple[Hashable, Hashable]], *, pooled: bool = False) -> Interval | None:
    """Cohen's (observed - chance) / (1 - chance). None while every reading is the same class.

    Each side of the pairs is one reader. Where the readers vary, their shares of the classes are `pooled`,
    which is Fleiss' kappa.

    The interval is Wilson's for the observed agreement, put on kappa's scale. The usual one has no width
    when all pairs agree, however few they are.
    """
    count = len(pairs)
    firsts, seconds = Counter(one for one, _ in pairs), Counter(other for _, other in pairs)
    if len(firsts | seconds) < 2:
        return None
    chance = sum(firsts[label] * seconds[label] for label in firsts) / count**2
    if pooled:
        chance = sum(total**2 for total in (firsts + seconds).values()) / (2 * count) ** 2
    observed = sum(one == other for one, other in pairs) / count
    middle = (observed + Z**2 / (2 * count)) / (1 + Z**2 / count)
    reach = Z * np.sqrt(observed * (1 - observed) / count + (Z / (2 * count)) ** 2) / (1 + Z**2 / count)
    shares = np.array([observed, middle - reach, middle + reach])
    return Interval(*np.clip((shares - chance) / (1 - chance), -1, 1).tolist())


def within_sd(differences: Sequence[float]) -> float:
    """A difference holds two readings' noise. A steady gap between the readers counts as noise too."""
    return float(np.sqrt(np.mean(np.square(differences)) / 2))


def repeatability(differences: Sequence[float]) -> Interval:
    """The size that 95% of differences stay under, with its interval for normal noise."""
    count, size = len(differences), Z * np.sqrt(2) * within_sd(differences)
    return Interval(float(size), *(size * np.sqrt(count / chdtri(count, [0.025, 0.975]))).tolist())


def usual_tolerance(differences: Sequence[float]) -> float:
    """By the median difference, which the slips that it is to find do not move."""
    if len(differences) < PAIRS_FOR_A_TOLERANCE:
        return 0.0
    return float(TOLERATED_SDS * np.median(np.abs(differences)) / ndtri(0.75))
