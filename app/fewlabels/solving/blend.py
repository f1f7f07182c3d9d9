"""λ: how much of each guess to use, so that the summed variance of the standardised terms is least."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from fewlabels.stats.arrays import Floats

# Shrunk guesses may deserve more than their face value, but not much more.
MOST_IN_ALL = 1.5
# Fewer random rows cannot tell how good the guesses are.
FEWEST_TO_JUDGE = 20


@dataclass(frozen=True)
class Blend:
    # (c,).
    shares: Floats
    # (n, c): as they would be without each row, so that no row's residual flatters the variance.
    without_row: Floats


def best_blend(scores: Floats, guesses: Floats, scatter: Floats) -> Blend | None:
    """Least ‖scores − λ·guesses‖² + ‖λ·scatter‖² with λ ≥ 0, for shapes (n, k), (n, c, k) and (m, c, k).

    None if the guesses are of no use to the rows that had no say in λ.
    """
    if not 0 < (unit := np.abs(scores).max()) < np.inf:
        return None
    scores, guesses, scatter = scores / unit, guesses / unit, scatter / unit
    products, pulls = guesses @ guesses.swapaxes(1, 2), np.einsum("nck,nk->nc", guesses, scores)
    fixed = np.einsum("mak,mbk->ab", scatter, scatter)
    total, pull = products.sum(axis=0) + fixed, pulls.sum(axis=0)
    if not 0 < (size := np.trace(total)) < np.inf:
        return None
    total = total + 1e-9 * size * np.eye(len(total))
    shares = _nonnegative_minima(total[None], pull[None])[0]
    without_row = _nonnegative_minima(total - products, pull - pulls)
    left = scores - np.einsum("nc,nck->nk", without_row, guesses)
    is_of_use = shares.any() and np.square(left).sum() + shares @ fixed @ shares < np.square(scores).sum()
    return Blend(shares, without_row) if is_of_use else None


def _nonnegative_minima(products: Floats, pulls: Floats) -> Floats:
    """For each of many small problems, λ ≥ 0 with the least λ′Aλ − 2b′λ, by trying each set that is not 0."""
    best, gains, count = np.zeros_like(pulls), np.zeros(len(pulls)), pulls.shape[1]
    for chosen in (list(one) for size in range(count) for one in combinations(range(count), size + 1)):
        trial = np.zeros_like(pulls)
        trial[:, chosen] = np.linalg.solve(products[:, chosen][:, :, chosen], pulls[:, chosen, None])[:, :, 0]
        gain = np.einsum("nc,nc->n", trial, pulls)
        better = (trial >= 0).all(axis=1) & (gain > gains)
        best[better], gains[better] = trial[better], gain[better]
    return best / np.maximum(1, best.sum(axis=1, keepdims=True) / MOST_IN_ALL)
