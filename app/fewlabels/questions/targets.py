"""Whether a study's questions have reached their targets, and how many more rows that would take."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from fewlabels.questions.aiming import Ask, Outlay
from fewlabels.questions.readings import Readings
from fewlabels.regression.forecast import Target, rows_for_skew

# Stopping when an interval looks narrow picks just the samples that have missed the tail.
FEWEST_CHOICES, FEWEST_NUMBERS = 30, 80
TOO_EARLY = "An interval from under {rows:,} such readings is often too narrow to stop on."
UNTOLD = "How many rows the target takes can be told once a first batch is measured."


def reach(asks: Sequence[Ask], outlay: Callable[[], Outlay]) -> Target:
    """For those that have a target. The outlay is of all that a batch would serve."""
    believed = max(map(_rows_to_believe, asks))
    if all(_is_reached(ask) for ask in asks):
        # A wild reading can narrow an interval as well as widen it.
        warnings = (one for ask in asks if ask.answer for one in ask.answer.warnings)
        return Target(True, 0, next((one.message for one in warnings if one.code == "dominant_row"), None))
    plan = outlay()
    afters = [plan.margins_after(ask) for ask in asks]

    def excesses(size: float) -> list[float]:
        return [
            float(np.max(after(size))) / (ask.target or math.inf)
            for ask, after in zip(asks, afters, strict=True)
        ]

    at_best = excesses(plan.left)
    if np.isnan(at_best).any():
        return Target(False, None, UNTOLD)
    if max(at_best) > 1:
        worst = asks[int(np.argmax(at_best))]
        reason = (
            f"Measuring all {plan.left:,} rows left would leave “{worst.question.title()}” with about "
            f"{max(at_best):.3g} times its target margin. Relax the target, or append rows to the dataset."
        )
        return Target(False, None, reason)
    low, high = min(plan.left, max(0, believed - plan.spent)), plan.left
    if max(excesses(low)) <= 1:
        return Target(False, low, TOO_EARLY.format(rows=believed) if low else None)
    # To within 2% of all rows that would then be measured.
    while high - low > max(1, (plan.spent + low) // 50):
        middle = min(
            high - 1,
            max(low + 1, round(math.sqrt((plan.spent + low + 1) * (plan.spent + high))) - plan.spent),
        )
        low, high = (middle, high) if max(excesses(middle)) > 1 else (low, middle)
    return Target(False, high)


def _is_reached(ask: Ask) -> bool:
    margins = [item.margin for item in ask.answer.items if item.is_main] if ask.answer else [None]
    is_believed = len(ask.history.responses) >= _rows_to_believe(ask) or not any(margins)
    return is_believed and all(
        margin is not None and margin <= (ask.target or math.inf) for margin in margins
    )


def _rows_to_believe(ask: Ask) -> int:
    """Cochran's rule, but no more than the pool has."""
    y, wanted = Readings.of(ask.pool, ask.history).middles[:, 0], FEWEST_NUMBERS
    if ask.pool.measure.is_choice:
        wanted = FEWEST_CHOICES
    elif len(y) and np.ptp(y) and not ask.question.by_order:
        wanted = max(wanted, rows_for_skew(y))
    return min(wanted, ask.history.rows_in(ask.pool).size - len(ask.history.barred_positions))
