"""What a reader should know before trusting an answer, in plain words."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

# A code that is not listed comes last.
WORST_FIRST = (
    # The data are wrong.
    "suspect_value",
    "dominant_row",
    "exact_fit",
    # The estimates may be biased, whatever the model.
    "unfit_values",
    "no_random_rows",
    "unreached_rows",
    "appended_rows",
    "skipped_rows",
    "incomplete_batch",
    "many_failures",
    "excluded_results",
    # They may be biased by the model.
    "model_check",
    "stratified_pilot",
    "filtered_batch",
    "dropped_covariate",
    "chosen_rows",
    # A coefficient does not mean what it seems to.
    "unmeasured_reference",
    "dependent_term",
    "unseen_class",
    "separation",
    "few_exact_readings",
    # The intervals are off.
    "uneven_noise",
    "overdispersion",
    "unknown_cluster",
    "disputed_rows",
    "lone_row",
    "unmeasured_term",
    "rows_lacking_values",
    "rows_outside_pool",
    "barred_rows",
)
MOST_NAMES, FEW_TERMS = 12, 5


@dataclass(frozen=True)
class FitWarning:
    code: str
    message: str


def listed(names: Sequence[str], most: int = MOST_NAMES) -> str:
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most} more"
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"


def count_rows(count: int) -> str:
    return "1 row" if count == 1 else f"{count:,} rows"


def worst_first(warnings: Iterable[FitWarning]) -> tuple[FitWarning, ...]:
    ranks = {code: rank for rank, code in enumerate(WORST_FIRST)}
    return tuple(sorted(warnings, key=lambda warning: ranks.get(warning.code, len(ranks))))
