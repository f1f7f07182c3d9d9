"""Terms and covariates as people write them: `THF × dose²` for `solvent[THF]:dose^2`."""

from collections.abc import Iterable

from fewlabels.pool.terms import Factor

RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def product_label(factors: Iterable[Factor]) -> str:
    """A level stands without its column, which the heading above it names."""
    return " × ".join(map(_factor_label, factors)) or "Constant"


def full_label(factors: Iterable[Factor]) -> str:
    """For a term that stands under no heading."""
    named = (_factor_label(one) if one.level is None else f"{one.column}: {one.level}" for one in factors)
    return " × ".join(named) or "Constant"


def _factor_label(factor: Factor) -> str:
    if factor.level is not None:
        return factor.level
    return factor.name if factor.degree is None else factor.column + str(factor.degree).translate(RAISED)
