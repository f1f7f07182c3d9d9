"""Names, counts and times as a page shows them."""

import re
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from typing import Any

from markupsafe import Markup, escape

from fewlabels.figures import MISSING
from fewlabels.measures.readings import as_typed
from fewlabels.pool.catalogue import CATALOGUE
from fewlabels.pool.terms import Factor
from fewlabels.schemas.fits import Fit

RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
MOST_NAMED = 12


def cell(value: bool | float | str | None) -> str:
    """A stored value, with all the digits that were typed."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{as_typed(value):.15g}"
    return MISSING if value is None else str(value)


def joined(parts: Iterable[str], word: str = "and") -> str:
    named = list(parts)
    return f"{', '.join(named[:-1])} {word} {named[-1]}" if len(named) > 1 else "".join(named)


def some_of(parts: Iterable[str], word: str = "and") -> str:
    if len(named := list(parts)) > MOST_NAMED + 1:
        named = [*named[:MOST_NAMED], f"{len(named) - MOST_NAMED:,} others"]
    return joined(named, word)


def filter_words(where: Mapping[str, Any]) -> str:
    """`solvent MeOH or THF and dose from 1 to 2`."""
    return joined(f"{column} {_wanted(wanted)}" for column, wanted in where.items())


def _wanted(wanted: Any) -> str:
    if isinstance(wanted, list | tuple):
        return some_of(("missing" if value is None else cell(value) for value in wanted), "or")
    low, high = map(dict(wanted).get, ("min", "max"))
    if low is None or high is None:
        return f"at most {cell(high)}" if low is None else f"at least {cell(low)}"
    return f"from {cell(low)} to {cell(high)}"


def ratio_name(fit: Fit) -> str | None:
    """What the fit's ratios are called, if it has any."""
    return "Ratio" if fit.transform else CATALOGUE[fit.family].ratio


def p_value(value: float | None) -> str:
    return MISSING if value is None else "<0.001" if value < 0.001 else f"{value:.3f}"


def whole(count: float) -> str:
    return f"{count:,.0f}"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def rows_were(count: int, noun: str = "row") -> str:
    return f"1 {noun} was" if count == 1 else f"{count:,} {noun}s were"


def moment(time: datetime) -> Markup:
    """In UTC, until a script puts it in the reader's time zone."""
    time = time.astimezone(UTC)
    return Markup('<time datetime="{}">{}</time>').format(time.isoformat(), f"{time:%Y-%m-%d %H:%M} UTC")


def day(time: datetime) -> str:
    return f"{time.astimezone(UTC):%Y-%m-%d}"


def with_code(text: str) -> Markup:
    """Text whose `backticks` mark code."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text))))


def product_label(factors: Iterable[Factor], *, in_full: bool = False) -> str:
    """`THF × dose²` for `solvent[THF]:dose^2`. In full, a level has its column, as no heading names it."""
    return " × ".join(_factor_label(factor, in_full) for factor in factors) or "Constant"


def _factor_label(factor: Factor, in_full: bool) -> str:
    if factor.level is not None:
        return f"{factor.column}: {factor.level}" if in_full else factor.level
    return factor.name if factor.degree is None else factor.column + str(factor.degree).translate(RAISED)
