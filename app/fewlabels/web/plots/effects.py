"""The coefficient plot of a page: a line for each term, grouped by covariate.

Places are percentages of the axis, so that the browser lays out the text and any width will do.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from fewlabels.measures.scales import SCALES
from fewlabels.pool.model import Covariate, Power
from fewlabels.pool.pool import Pool
from fewlabels.pool.terms import Factor, Term, covariate_places, factors_of
from fewlabels.service.fits.fits import Fitted
from fewlabels.web.plots.axes import Axis, Tick
from fewlabels.web.plots.coefficients import LONG_FROM, Interval, effect_of, interval_on, per
from fewlabels.web.shared.term_labels import full_label, product_label
from fewlabels.web.shared.wording import ratio_name

# Percent of the axis that one letter of a tick's label needs on a phone.
LETTER_SHARE = 2.6


class Effect(NamedTuple):
    # Among the fit's coefficients.
    place: int
    name: str
    label: str
    # With several classes, which two it compares.
    classes: str
    step: str
    # For its step, on the scale of the axis.
    size: float | None
    p_value: float | None
    interval: Interval | None
    # It has taken in a term that the fit leaves out, and so is not what its label says.
    is_mixed: bool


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
    ticks: list[Tick]
    no_effect: float
    title: str
    is_long: bool
    # Of interactions, by the names of their terms.
    labels: dict[str, str]

    @property
    def has_mixed(self) -> bool:
        return any(one.is_mixed for group in self.groups for one in group.effects)

    def relabelled(self, message: str) -> str:
        """With interactions called what the plot calls them."""
        for name in sorted(self.labels, key=len, reverse=True):
            message = message.replace(name, self.labels[name])
        return message


def effect_plot(response: str, found: Fitted, steps: Mapping[str, float]) -> EffectPlot:
    """The intercept is no effect, and is shown only where there is nothing else."""
    pool, fit, null_space = found.pool, found.fit, found.estimate.solution.null_space
    terms, classes, ratio = pool.encoding.terms, pool.family.classes, ratio_name(fit)
    unit, count = SCALES[fit.transform].log_base or 1, len(fit.coefficients)
    covariates = [
        (factors_of(covariate), places, test.p_value)
        for covariate, (_, places), test in zip(
            pool.model.covariates,
            covariate_places(pool.model, pool.encoding.levels),
            fit.term_tests,
            strict=True,
        )
        if places
    ] or [((), range(1), None)]
    sizes = {
        at: effect_of(fit.coefficients[at], unit * steps[terms[place].name])
        for _, places, _ in covariates
        for place in places
        for at in range(place, count, len(terms))
    }
    axis = Axis.around([0, *(end for size in sizes.values() for end in size or ())], 0, 100)

    def line(at: int, *, alone: bool) -> Effect:
        equation, place = divmod(at, len(terms))
        term, size = terms[place], sizes[at]
        return Effect(
            at,
            pool.coefficients[at],
            full_label(term.factors) if alone else product_label(term.factors),
            f"{classes[equation + 1]} against {classes[0]}" if classes else "",
            per(steps[term.name]),
            size and size[1],
            fit.coefficients[at].p_value,
            size and interval_on(axis, size, as_ratio=bool(ratio)),
            bool(size and null_space[at].any()),
        )

    groups = []
    for factors, places, p_value in covariates:
        its = [at for at in sorted(sizes) if at % len(terms) in places]
        reference = _reference(pool, factors, [terms[place] for place in places])
        alone = len(its) == 1
        label = None if alone else product_label(factors)
        groups.append(
            Group(label, reference, _condition(pool, factors), p_value, [line(at, alone=alone) for at in its])
        )
    title = f"{ratio} for {response}" if ratio else f"Change in {response}"
    if len(sizes) == count:
        # Some line is then a level of the response, and no change in it.
        title = "Exponential of the coefficient" if ratio else "Coefficient"
    ticks = _spaced(axis.ratio_ticks() if ratio else axis.ticks(), axis.place(0))
    labels = {term.name: product_label(term.factors) for term in terms if len(term.factors) > 1}
    return EffectPlot(groups, ticks, axis.place(0), title, len(sizes) >= LONG_FROM, labels)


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


def _spaced(ticks: list[Tick], no_effect: float) -> list[Tick]:
    """Every second tick, or fewer, where their labels would touch. That of no effect stays."""
    anchor = min(range(len(ticks)), key=lambda at: abs(ticks[at].at - no_effect))
    for stride in range(1, len(ticks)):
        kept = ticks[anchor % stride :: stride]
        if all(
            after.at - before.at >= LETTER_SHARE * (1 + (len(before.label) + len(after.label)) / 2)
            for before, after in zip(kept, kept[1:], strict=False)
        ):
            return kept
    return [ticks[anchor]]
