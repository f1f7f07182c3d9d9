"""What a replay compares, and on how many rows."""

from fewlabels.errors import PoolError
from fewlabels.glm.family import Family
from fewlabels.pool.pool import Pool
from fewlabels.regression.estimation import rows_needed
from fewlabels.regression.forecast import suggested_pilot
from fewlabels.replay.simulation import Strategy
from fewlabels.sampling.methods import METHODS


def strategies(family: Family, rounds: int) -> list[Strategy]:
    """Uniform sampling comes first, as the baseline. The paper's method always has one round."""
    methods = {name: method for name, method in METHODS.items() if not method.lacks(family)}
    plain = [
        Strategy("uniform"),
        *(Strategy(name) for name, method in methods.items() if method.as_paper),
        *(Strategy(name, rounds) for name, method in methods.items() if not method.as_paper),
    ]
    balanced = [Strategy("osumc", case_control=True), Strategy("sample", rounds, case_control=True)]
    return plain + balanced if family.has_classes and not family.classes else plain


def budget(pool: Pool, pilot: int | None, size: int | None, rounds: int) -> tuple[int, int]:
    """By default, the suggested pilot and twice as many further rows, within half the pool."""
    least = 2 * rows_needed(pool)
    if pilot is None:
        pilot = max(least, min(suggested_pilot(pool), pool.size // 6))
    if size is None:
        size = max(least, rounds, min(2 * pilot, pool.size // 2 - pilot))
    if min(pilot, size) < least:
        fault = f"With {len(pool.terms)} terms, --pilot and --size must each be at least {least:,}."
    elif size < rounds:
        fault = f"{size:,} rows cannot be spread over {rounds:,} rounds. Use fewer rounds."
    elif pilot + size >= pool.size:
        fault = (
            f"{pilot:,} + {size:,} rows would use up the pool of {pool.size:,}, leaving nothing to choose. "
            "Lower --pilot and --size, or use fewer covariates."
        )
    else:
        return pilot, size
    raise PoolError("invalid_request", fault)


def equivalent_random_rows(relative_error: float, measured: int, pool_rows: int) -> int:
    """The random sample with that error, given that a sample of m has error in proportion to 1/m − 1/n."""
    return round(1 / (relative_error * (1 / measured - 1 / pool_rows) + 1 / pool_rows))
