"""Terms that the measured rows cannot estimate."""

from collections.abc import Iterator

import numpy as np

from fewlabels.glm.glm_fit import GlmFit
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.regression.rows import Rows
from fewlabels.solving.warnings import FEW_TERMS, FitWarning, listed

MOST_EXPLAINED = 3


def term_warnings(pool: Pool, fit: GlmFit) -> Iterator[FitWarning]:
    """Each term left out, and each coefficient whose meaning that changes."""
    dependences = pool.findings.dependences
    for dependence in dependences:
        yield FitWarning("unmeasured_term" if dependence.empty else "dependent_term", dependence.notice)
    hopeless, unseen = {term for dependence in dependences for term in dependence.terms}, []
    mixed: list[str] = []
    for dropped, direction in zip(np.flatnonzero(~fit.estimable), fit.null_space.T, strict=True):
        if dropped >= len(pool.terms):
            break  # Further classes repeat the first.
        if (name := pool.terms[dropped]) in hopeless:
            continue
        others = [pool.terms[index] for index in np.flatnonzero(direction) if index != dropped]
        if not others:
            unseen.append(name)
            continue
        mixed.append(name)
        if len(mixed) > MOST_EXPLAINED:
            continue
        yield FitWarning(
            "dependent_term",
            f"{name} cannot be estimated: in the measured rows it is a combination of "
            f"{listed(others, FEW_TERMS)}. "
            f"The fit leaves it out, so its effect is mixed into {'that' if len(others) == 1 else 'those'}. "
            "If other rows tell them apart, measure some; if not, take one of them out of the model.",
        )
    if further := mixed[MOST_EXPLAINED:]:
        yield FitWarning(
            "dependent_term",
            f"{listed(further, FEW_TERMS)} cannot be told from other terms in the measured rows either. "
            "The fit leaves out each such term, and mixes its effect into those others.",
        )
    if unseen:
        yield FitWarning(
            "unmeasured_term",
            f"{listed(unseen, FEW_TERMS)} cannot be estimated, being 0 in every measured row, "
            "as a level is until a row that has it is measured. "
            "Measure such rows; an optimal batch seeks them out.",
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
