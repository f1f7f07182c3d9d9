"""What a reader should know before trusting a fit, in plain words."""

from collections.abc import Iterator, Sequence

import numpy as np

from fewlabels.inference.result import FitWarning
from fewlabels.inference.rows import Rows
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.stats.checks import ModelCheck
from fewlabels.stats.dispersion import CountSpread
from fewlabels.stats.fitting import GlmFit
from fewlabels.stats.variance import fitted_exactly

MOST_NAMES = 12


def listed(names: Sequence[str]) -> str:
    if len(names) > MOST_NAMES:
        return f"{', '.join(names[:MOST_NAMES])} and {len(names) - MOST_NAMES} more"
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"


def term_warnings(pool: Pool, fit: GlmFit) -> Iterator[FitWarning]:
    """Each term left out, and each coefficient whose meaning that changes."""
    unseen = []
    for dropped, direction in zip(np.flatnonzero(~fit.estimable), fit.null_space.T, strict=True):
        name = pool.terms[dropped]
        others = [pool.terms[index] for index in np.flatnonzero(direction) if index != dropped]
        if not others:
            unseen.append(name)
            continue
        yield FitWarning(
            "dependent_term",
            f"{name} cannot be estimated: in the measured rows it is a combination of {listed(others)}. "
            f"The fit leaves it out, so its effect is mixed into {'that' if len(others) == 1 else 'those'}. "
            "If other rows tell them apart, measure some; if not, make a study without one of them.",
        )
    if unseen:
        yield FitWarning(
            "unmeasured_term",
            f"{listed(unseen)} cannot be estimated, being 0 in every measured row, as a level is until a row "
            "that has it is measured. Measure such rows; an optimal batch seeks them out.",
        )


def reference_warnings(pool: Pool, history: History, rows: Rows, fit: GlmFit) -> Iterator[FitWarning]:
    if fit.estimable.all():
        return
    fitted = np.isin(history.measured_positions, rows.positions)
    for column, reference in pool.reference_levels.items():
        seen = set(history.measured[column].filter(fitted).to_pylist())
        if reference not in seen:
            stand_in = [level for level in pool.encoding.levels[column] if level in seen][-1]
            yield FitWarning(
                "unmeasured_reference",
                f"No measured row has {column} '{reference}', the reference level. Until one has, the other "
                f"levels are compared with '{stand_in}' instead, and the baseline is that of '{stand_in}'.",
            )


def fit_warnings(fit: GlmFit, rows: Rows, variance: str, counts: CountSpread) -> Iterator[FitWarning]:
    if fit.separated:
        cause = (
            f"Every measured response is {rows.y[0]:g}"
            if np.ptp(rows.y) == 0
            else "The terms predict some responses perfectly (for instance, a level with no events)"
        )
        yield FitWarning(
            "separation",
            f"{cause}, so the usual estimate would be infinite. These figures use Firth's penalty, which "
            "keeps them finite; read their sizes and intervals as rough, and measure more rows.",
        )
    if counts.overdispersed and variance == "model":
        yield FitWarning(
            "overdispersion",
            f"The counts vary {counts.pearson:.1f} times as much as Poisson counts would, so these standard "
            "errors are too small. Use variance=robust.",
        )
    if variance == "robust" and (lone := int(fitted_exactly(fit).sum())):
        yield FitWarning(
            "lone_row",
            f"The fit passes exactly through {count_rows(lone)}, such as the only measured row of a "
            "level. With no residual to go by, the robust variance takes the model's variance there.",
        )


def exact_fit_warning() -> FitWarning:
    return FitWarning(
        "exact_fit",
        "The terms reproduce every response exactly, so the standard errors are 0 but for rounding. "
        "Check that the response is not constant, nor computed from the covariates.",
    )


def check_warning(check: ModelCheck, advice: str) -> FitWarning:
    finding = (
        f"The model does not fit all parts of the pool alike (model check, p = {check.p_value:.2g}), so "
        "unweighted coefficients depend on which rows were chosen"
    )
    return FitWarning("model_check", finding + advice)


def count_rows(count: int) -> str:
    return "1 row" if count == 1 else f"{count:,} rows"
