"""The coefficient plot as an image: each term's estimate and interval, for a typical step of the term."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from fewlabels.measures.scales import SCALES
from fewlabels.pool.terms import INTERCEPT
from fewlabels.schemas.fits import Coefficient, Fit
from fewlabels.schemas.studies import Study
from fewlabels.web.plots.axes import LARGEST_EXPONENT, Axis, Frame, Tick
from fewlabels.web.shared.wording import figure, interval, ratio_name, round_figure

WIDTH = 880
FIGURES_WIDTH = 230
LONGEST_NAME = 40
# An SVG cannot measure its text; this is a little over the mean width of a letter.
LETTER_WIDTH = 7.4
# A longer plot has tighter lines, and its ticks at the top too.
LONG_FROM = 16


class Interval(NamedTuple):
    low: float
    middle: float
    high: float
    excludes_no_effect: bool
    estimate: str
    limits: str


class Line(NamedTuple):
    y: int
    full_name: str
    name: str
    step: str
    interval: Interval | None


@dataclass(frozen=True)
class CoefficientPlot:
    frame: Frame
    lines: list[Line]
    line_height: int
    ticks: list[Tick]
    no_effect: float
    axis_title: str
    is_long: bool


def shown_coefficients(fit: Fit) -> list[Coefficient]:
    """The intercept is no effect, and would dwarf those that are."""
    return [one for one in fit.coefficients if one.term != INTERCEPT] or fit.coefficients


def coefficient_plot(study: Study, fit: Fit, steps: Mapping[str, float]) -> CoefficientPlot:
    coefficients = shown_coefficients(fit)
    # By the fit's own model, which may be an earlier one. Ratios are placed by their natural logarithms.
    ratio, unit = ratio_name(fit), SCALES[fit.transform].log_base or 1
    effects = {one.name: effect_of(one, unit * steps[one.term]) for one in coefficients}
    labels = {one.name: (_short_term(one.name), per(steps[one.term])) for one in coefficients}
    is_long = len(effects) >= LONG_FROM
    line_height, top = 22 if is_long else 32, 28
    left = 24 + round(LETTER_WIDTH * max(len(name + step) for name, step in labels.values()))
    bottom = top + line_height * len(effects)
    frame = Frame(WIDTH, bottom + 50, left, WIDTH - FIGURES_WIDTH, top, bottom)
    ends = [end for effect in effects.values() for end in effect or ()]
    axis = Axis.around([0, *ends], frame.left, frame.right)
    lines = [
        Line(
            top + line_height * number + line_height // 2,
            shortened(term, len(term)),
            *labels[term],
            effect and interval_on(axis, effect, as_ratio=bool(ratio)),
        )
        for number, (term, effect) in enumerate(effects.items())
    ]
    response = shortened(study.response)
    title = f"{ratio} for {response}" if ratio else f"Change in {response}"
    if len(coefficients) == len(fit.coefficients):
        # Some line is then a level of the response, and no change in it.
        title = "Exponential of the coefficient" if ratio else "Coefficient"
    ticks = axis.ratio_ticks() if ratio else axis.ticks()
    return CoefficientPlot(frame, lines, line_height, ticks, axis.place(0), title, is_long)


def shortened(name: str, longest: int = LONGEST_NAME) -> str:
    """Cut in the middle, since levels differ at the end. XML cannot hold control characters."""
    name = "".join(mark if mark.isprintable() else " " for mark in name)
    return name if len(name) <= longest else f"{name[: longest // 2 - 1]}…{name[-(longest // 2) :]}"


def _short_term(name: str) -> str:
    """The factors of an interaction share the room, so that none is lost in the middle."""
    if len(name) <= LONGEST_NAME or ":" not in name:
        return shortened(name)
    parts = [part.partition("[")[2].removesuffix("]") or part for part in name.split(":")]
    room = max(4, LONGEST_NAME // len(parts) - 2)
    return shortened(" × ".join(shortened(part, room) for part in parts))


def per(step: float) -> str:
    return "" if step == 1 else f" per {round_figure(step)}"


def effect_of(coefficient: Coefficient, step: float) -> tuple[float, float, float] | None:
    low, middle, high = coefficient.ci_low, coefficient.estimate, coefficient.ci_high
    if low is None or middle is None or high is None:
        return None
    return low * step, middle * step, high * step


def interval_on(axis: Axis, effect: tuple[float, float, float], *, as_ratio: bool) -> Interval:
    low, middle, high = effect
    shown = [_ratio(value) for value in effect] if as_ratio else effect
    places = axis.place(low), axis.place(middle), axis.place(high)
    return Interval(*places, low > 0 or high < 0, figure(shown[1]), interval(shown[0], shown[2]))


def _ratio(logarithm: float) -> float | None:
    return math.exp(logarithm) if logarithm < LARGEST_EXPONENT else None
