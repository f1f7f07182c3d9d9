"""The coefficient plot: each term's estimate and interval, for a typical step of the term."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from fewlabels.figures import figure, interval, round_figure
from fewlabels.measures.scales import SCALES
from fewlabels.pool.model import Covariate, Power
from fewlabels.pool.pool import Pool
from fewlabels.pool.terms import Factor, Term, covariate_places, factors_of
from fewlabels.service.fits.fits import Fitted
from fewlabels.web.plots.axes import LARGEST_EXPONENT, Axis, Tick, spaced
from fewlabels.web.shared.wording import product_label, ratio_name

# A longer plot can be searched on a page, and has tighter lines as a file.
LONG_FROM = 16


class Effect(NamedTuple):
    # Among the fit's coefficients.
    place: int
    name: str
    label: str
    # Its class and its factors, from which a name that is too long can be made again.
    parts: list[str]
    # With several classes, which two it compares.
    classes: str
    step: str
    p_value: float | None
    # The interval's ends with the estimate between them: for its step, on the scale of the axis.
    span: tuple[float, ...]
    as_ratio: bool
    # It has taken in a term that the fit leaves out, and so is not what its label says.
    is_mixed: bool
    # As in an answer's `Line`.
    target: tuple[float, ...] = ()

    @property
    def is_clear(self) -> bool:
        return bool(self.span) and (self.span[0] > 0 or self.span[2] < 0)

    @property
    def figures(self) -> tuple[str, str]:
        low, middle, high = map(_ratio, self.span) if self.as_ratio else self.span
        return figure(middle), interval(low, high)


class Group(NamedTuple):
    """A covariate. One with a single line has no `label`, and the line bears its name."""

    label: str | None
    reference: str
    # Where its effects hold, if they depend on other columns.
    condition: str
    p_value: float | None
    effects: list[Effect]


@dataclass(frozen=True)
class EffectPlot:
    groups: list[Group]
    effects: list[Effect]
    axis: Axis
    title: str
    is_long: bool
    has_null: bool = True

    def ticks(self, axis: Axis) -> list[Tick]:
        return axis.ratio_ticks() if self.effects[0].as_ratio else axis.ticks()

    @cached_property
    def spaced_ticks(self) -> list[Tick]:
        return spaced(self.ticks(self.axis), self.axis.place(0))


def effect_plot(response: str, found: Fitted, steps: Mapping[str, float]) -> EffectPlot:
    """The intercept is no effect, and is shown only where there is nothing else."""
    pool, fit, null_space = found.pool, found.fit, found.estimate.solution.null_space
    terms, classes, ratio = pool.encoding.terms, pool.family.classes, ratio_name(fit)
    # By the fit's own model, which may be an earlier one. Ratios are placed by their natural logarithms.
    unit, count = SCALES[fit.transform].log_base or 1, len(fit.coefficients)
    tested = zip(
        pool.model.covariates, covariate_places(pool.model, pool.encoding.levels), fit.term_tests, strict=True
    )
    covariates = [(factors_of(one), places, test.p_value) for one, (_, places), test in tested if places]

    def effect(at: int, *, alone: bool) -> Effect:
        equation, place = divmod(at, len(terms))
        term, one, step = terms[place], fit.coefficients[at], steps[terms[place].name]
        ends = [unit * step * end for end in (one.ci_low, one.estimate, one.ci_high) if end is not None]
        span = tuple(ends) if len(ends) == 3 else ()
        return Effect(
            at,
            one.name,
            product_label(term.factors, in_full=alone),
            [*filter(None, [one.class_]), *(product_label([factor]) for factor in term.factors)],
            f"{classes[equation + 1]} against {classes[0]}" if classes else "",
            "" if step == 1 else f" per {round_figure(step)}",
            one.p_value,
            span,
            bool(ratio),
            bool(span and null_space[at].any()),
        )

    groups = []
    for factors, places, p_value in covariates or [((), range(1), None)]:
        its = [first + place for first in range(0, count, len(terms)) for place in places]
        reference = _reference(pool, factors, [terms[place] for place in places])
        label = product_label(factors) if len(its) > 1 else None
        lines = [effect(at, alone=label is None) for at in its]
        groups.append(Group(label, reference, _condition(pool, factors), p_value, lines))
    effects = sorted(one for group in groups for one in group.effects)
    title = f"{ratio} for {response}" if ratio else f"Change in {response}"
    if len(effects) == count:
        # Some line is then a level of the response, and no change in it.
        title = "Exponential of the coefficient" if ratio else "Coefficient"
    axis = Axis.around([0, *(end for one in effects for end in one.span)])
    return EffectPlot(groups, effects, axis, title, len(effects) >= LONG_FROM)


def _reference(pool: Pool, factors: tuple[Factor, ...], terms: list[Term]) -> str:
    """The levels that have no term of their own."""
    coded = {(factor.column, factor.level) for term in terms for factor in term.factors}
    firsts = ((one.column, levels[0]) for one in factors if (levels := pool.encoding.levels.get(one.column)))
    return " and ".join(level for column, level in firsts if (column, level) not in coded)


def _condition(pool: Pool, factors: tuple[Factor, ...]) -> str:
    """Beside an interaction, a covariate's own terms are its effect where the other columns add nothing."""
    wider = (its for its in map(factors_of, pool.model.covariates) if factors and set(factors) < set(its))
    others = dict.fromkeys(one.column for its in wider for one in its if one not in factors)
    # So is a straight term the slope at 0 of its curve.
    if any(_bends(covariate, factors) for covariate in pool.model.covariates):
        others[factors[0].column] = None
    return " and ".join(f"{name} is {pool.encoding.levels.get(name, [0])[0]}" for name in others)


def _bends(covariate: Covariate, factors: tuple[Factor, ...]) -> bool:
    return isinstance(covariate, Power) and covariate.degree > 1 and factors == (Factor(covariate.column),)


def _ratio(logarithm: float) -> float | None:
    return math.exp(logarithm) if logarithm < LARGEST_EXPONENT else None
