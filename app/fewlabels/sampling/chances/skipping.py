"""Drawn rows that were passed over, and what the table's columns say of which those are.

Items come in random order, so a batch that is measured from the top is a smaller random batch. One with gaps
is that only if the gaps fell by chance.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from scipy.special import chdtrc, expit

from fewlabels.glm.family import FitError
from fewlabels.glm.fitting import fit_glm
from fewlabels.glm.scores import Singles
from fewlabels.learning.features import Amount, Features, Levels
from fewlabels.learning.helpers import helpers_of
from fewlabels.pool.history import History, PastBatch
from fewlabels.pool.pool import Pool
from fewlabels.stats.arrays import Flags, Floats, Integers

# Of measured rows and of skipped ones: with fewer, no column can be shown to tell them apart.
FEWEST = 5
# The chance that some column seems to tell them apart when none does.
FALSE_ALARM = 0.05
MOST_COLUMNS = 4
# Rows that are taken less often than this are too few to stand for their kind.
LEAST_CHANCE = 0.1
UNLIKELY_GAP = 0.01


@dataclass(frozen=True)
class Skipping:
    """A logistic model of a drawn row's chance of being measured when its turn comes."""

    features: Features
    # The constant first.
    coefficients: tuple[float, ...]
    # The features that are levels of which no row was measured.
    never: tuple[int, ...]

    def chances(self, table: pa.Table) -> Floats:
        """0 for the rows that nothing measured can stand for."""
        values = self.features.encode(table)
        chances = expit(self.coefficients[0] + values @ np.array(self.coefficients[1:]))
        return np.where((chances < LEAST_CHANCE) | values[:, list(self.never)].any(axis=1), 0.0, chances)


def items_reached(batch: PastBatch, done: Integers, barred: Integers) -> tuple[Integers, Flags]:
    """Its items whose turn has come, and which of them are measured.

    A gap far longer than skipping would leave is the rest of a colleague's part, where no turn has come.
    """
    items = batch.positions[~np.isin(batch.positions, barred)]
    is_done = np.isin(items, done)
    # Each gap has the number of the measured item that ends it.
    gaps: Integers = np.cumsum(is_done) - is_done
    lengths = np.bincount(gaps[~is_done], minlength=is_done.sum() + 1)
    count = np.count_nonzero(lengths[:-1])
    skip_rate = (count + 1) / (len(lengths) + 1)
    is_skipped = count * skip_rate ** (lengths - 1.0) >= UNLIKELY_GAP
    is_skipped[-1] = False
    reached = is_done | is_skipped[gaps]
    return items[reached], is_done[reached]


def find_skipping(pool: Pool, history: History, reached: Sequence[tuple[Integers, Flags]]) -> Skipping | None:
    """From the batches with gaps. None unless some column tells their measured rows from the others."""
    if not (reached and history.drawn_rows):
        return None
    positions, taken = (np.concatenate(parts) for parts in zip(*reached, strict=True))
    if min(taken.sum(), (~taken).sum()) < FEWEST:
        return None
    names = dict.fromkeys([*pool.model.used_columns, *helpers_of(pool, history), *history.default_helpers()])
    table = history.drawn_rows(positions)
    candidates = {
        part: Features((part,)).encode(table) for part in Features.suited_to(table.select(names)).parts
    }
    chosen, x = list[Amount | Levels](), np.ones((len(taken), 1))
    fit = fit_glm(x, taken, "logistic")
    while candidates and len(chosen) < MOST_COLUMNS:
        p_values = {
            part: _p_value(x, values, fit.residuals, fit.variances) for part, values in candidates.items()
        }
        best = min(p_values, key=p_values.__getitem__)
        if p_values[best] * len(p_values) > FALSE_ALARM:
            break
        x = np.hstack([x, candidates.pop(best)])
        try:
            fit = fit_glm(x, taken, "logistic", bias_reduction="always")
        except FitError:
            break
        chosen.append(best)
    if not chosen:
        return None
    is_level = np.repeat([isinstance(part, Levels) for part in chosen], [part.width for part in chosen])
    never = np.flatnonzero(is_level & ~x[taken, 1 : 1 + len(is_level)].any(axis=0))
    return Skipping(Features(tuple(chosen)), tuple(fit.coefficients.tolist()), tuple(never.tolist()))


def _p_value(x: Floats, added: Singles, residuals: Floats, variances: Floats) -> float:
    """Of the score test for adding some columns to a fit."""
    roots = np.sqrt(np.maximum(variances, 1e-6))[:, None]
    rest = roots * added - roots * x @ np.linalg.lstsq(roots * x, roots * added)[0]
    directions, widths, _ = np.linalg.svd(rest, full_matrices=False)
    scores = (residuals / roots[:, 0]) @ directions[:, widths > 1e-4]
    return float(chdtrc(len(scores), scores @ scores)) if len(scores) else 1.0
