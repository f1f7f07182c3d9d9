"""What is known of a standard normal z that was seen only to lie between a and b. Either may be infinite."""

import numpy as np
from scipy.special import log_ndtr, ndtr

from fewlabels.stats.arrays import Floats

_LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)


def log_chance(a: Floats, b: Floats) -> Floats:
    """log(Φ(b) − Φ(a)), from the tail in which the interval lies."""
    upper = a > 0
    near, far = log_ndtr(np.where(upper, -a, b)), log_ndtr(np.where(upper, -b, a))
    return near + np.log(-np.expm1(far - near))


def moments(a: Floats, b: Floats) -> list[Floats]:
    """m_j = (aʲ φ(a) − bʲ φ(b)) / (Φ(b) − Φ(a)) for j from 0 to 3. m₀ is the mean of z."""
    chance = log_chance(a, b)
    at_a, at_b = (np.exp(-(end**2) / 2 - _LOG_ROOT_TWO_PI - chance) for end in (a, b))
    a, b = (np.where(np.isfinite(end), end, 0) for end in (a, b))
    return [a**power * at_a - b**power * at_b for power in range(4)]


def information(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """For a reading that is exact between finite a and b, and censored outside them.

    The share of an exact reading's information about its mean that it is expected to hold, and the
    derivative of that share as the mean rises.
    """
    share, slope = np.where(a > 0, ndtr(-a) - ndtr(-b), ndtr(b) - ndtr(a)), np.zeros_like(a)
    for end, sign in ((a, 1), (-b, -1)):
        log_density = -(end**2) / 2 - _LOG_ROOT_TWO_PI
        density, gap = np.exp(log_density), end + np.exp(log_density - log_ndtr(end))
        share, slope = share + density * gap, slope + sign * density * gap**2
    return share, slope
