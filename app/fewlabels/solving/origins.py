"""Where the way that rows came to be measured can bias any answer."""

from collections.abc import Iterator

import numpy as np

from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.sampling.chances.coverage import BY_HAND
from fewlabels.sampling.chances.skipping import items_reached
from fewlabels.sampling.chances.weights import Weights
from fewlabels.solving.warnings import FitWarning, count_rows, listed
from fewlabels.stats.arrays import Flags, Integers

# Fewer rows picked by hand than this share of those measured can do little harm.
HAND_PICKED_SHARE = 0.1
# Benches that share a batch leave a few gaps for a while. So many rows, and this share, are more.
MANY_GAPS, GAP_SHARE = 3, 0.1
NARROW = "keep the study to the rows that you can measure, with its filter"


def lacks_random_rows(pool: Pool, history: History, owners: Integers, random: Flags) -> bool:
    """Whether hand-picked rows carry the fit, with too few random ones to check them against."""
    is_whole_pool = len(owners) >= history.rows_in(pool).size - len(history.barred_positions)
    by_hand = int(np.sum(owners == BY_HAND))
    is_checked = random.sum() >= min(by_hand, len(pool.terms) + 2)
    return by_hand >= HAND_PICKED_SHARE * len(owners) and not is_checked and not is_whole_pool


def origin_warnings(pool: Pool, history: History, rows: Weights) -> Iterator[FitWarning]:
    """These hold under every estimator."""
    owners = rows.coverage.owners
    if lacks_random_rows(pool, history, owners, rows.coverage.random):
        drawn = int(rows.coverage.random.sum())
        yield FitWarning(
            "no_random_rows",
            f"{np.sum(owners == BY_HAND):,} of the {len(owners):,} results came from no batch, and "
            f"{f'only {drawn:,}' if drawn else 'none'} from a random one. If those rows were picked or kept "
            "for their results (the promising, the published), every figure here is biased, and nothing in "
            "them can show it. Draw a pilot and measure it.",
        )
    tried = np.concatenate([history.barred_positions, history.failed_positions])
    supplying = (rows.batches[number] for number in np.unique(owners[owners != BY_HAND]))
    reached = [items_reached(batch, history.measured_positions, tried)[1] for batch in supplying]
    if gaps := sum(
        count for one in reached if (count := int(np.sum(~one))) >= max(MANY_GAPS, GAP_SHARE * len(one))
    ):
        yield FitWarning(
            "incomplete_batch",
            f"{gaps:,} rows were passed over, while later rows of their batch were measured. "
            "If that was for how they looked or came out (low, hard to read), every estimate is biased. "
            "Then measure the rest; a cancelled batch still takes results.",
        )


def reach_warnings(history: History, rows: Weights) -> Iterator[FitWarning]:
    """Where an estimate for the whole pool is not simply that."""
    unreached = rows.unreached
    causes = {
        "were excluded, or waiting in another batch, at the time": unreached.withheld,
        "were outside their filters, their budget or the model of the time": unreached.unadmitted,
    }
    for cause, count in causes.items():
        if count:
            yield FitWarning(
                "unreached_rows",
                f"The measured random batches could not reach {count_rows(count)} of the pool, which "
                f"{cause}. Nothing stands for those, so this estimate is biased if they differ from the "
                f"rest. Draw and measure a batch that can reach them, or {NARROW}.",
            )
    if skipping := rows.coverage.skipping:
        outcome = "The weights allow for that, as far as those columns explain it."
        if unreached.skipped:
            outcome = (
                f"Nothing stands for the {count_rows(unreached.skipped)} like the skipped ones, so this "
                f"estimate leaves them out. Measure the skipped rows, or {NARROW}."
            )
        columns = listed([repr(name) for name in skipping.features.columns])
        yield FitWarning(
            "skipped_rows",
            f"The drawn rows that have no result differ from the measured ones in {columns}. {outcome}",
        )
    if unreached.appended:
        yield FitWarning(
            "appended_rows",
            f"No measured random batch could reach the {count_rows(unreached.appended)} appended last, so "
            "this estimate describes the pool without them. Draw and measure another batch to take them in.",
        )
    if idle := int(np.sum(rows.weights == 0)):
        yield FitWarning(
            "chosen_rows",
            f"The random rows already stand for the {count_rows(idle)} since chosen by design or by hand, "
            "which so far only teach the helpers. They gain weight with each random batch that follows.",
        )
    if barred := len(history.barred_positions):
        yield FitWarning(
            "barred_rows",
            f"This estimate describes the pool without its {count_rows(barred)} excluded, unmeasurable or "
            "with a value that the model cannot fit. If such rows come to light only when they are drawn, "
            "the pool has more like them, and the estimate leaves those out too.",
        )
