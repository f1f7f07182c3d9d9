"""Whether several coefficients are all 0."""

import numpy as np
from scipy.special import chdtrc, fdtrc

from fewlabels.stats.arrays import Floats
from fewlabels.stats.basis import column_lengths


def joint_p_value(estimates: Floats, root: Floats, df: float | None) -> float | None:
    """Wald's W = b′V⁻¹b for q estimates with V = root @ root.T: W/q against F(q, df), or W against χ²(q).

    None where V is singular, as it is with more estimates than clusters.
    """
    count, errors = len(estimates), column_lengths(root.T)
    if not 0 < count <= root.shape[1] or not (errors > 0).all():
        return None
    # In units of their own errors, so that the terms' units do not decide the rank.
    directions, widths, _ = np.linalg.svd(root / errors[:, None], full_matrices=False)
    if widths[-1] < 1e-10 * widths[0]:
        return None
    with np.errstate(over="ignore"):
        statistic = np.square((estimates / errors) @ directions / widths).sum()
    return float(chdtrc(count, statistic) if df is None else fdtrc(count, df, statistic / count))
