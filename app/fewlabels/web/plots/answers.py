"""A question's answer as lines of estimates with their intervals. Items in other units get another axis."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from fewlabels.figures import Units
from fewlabels.pool.terms import INTERCEPT
from fewlabels.schemas.questions import AnswerItem, QuestionAnswer
from fewlabels.web.plots.axes import Axis, Tick, spaced
from fewlabels.web.plots.effects import LONG_FROM


class Line(NamedTuple):
    name: str
    # The interval's ends with the estimate between them, and those of the target's width, on the axis.
    span: tuple[float, ...]
    target: tuple[float, ...]
    figures: tuple[str, str]
    # False where the interval holds the value of no effect.
    is_clear: bool
    item: AnswerItem


@dataclass(frozen=True)
class Panel:
    title: str
    lines: list[Line]
    axis: Axis
    units: Units
    # Whether 0 on the axis stands for no effect, or no difference.
    has_null: bool

    @property
    def is_long(self) -> bool:
        return len(self.lines) >= LONG_FROM

    def ticks(self, axis: Axis) -> list[Tick]:
        if not any(line.span for line in self.lines):
            return []
        if self.units.scale == "ratio":
            return axis.ratio_ticks()
        return [
            tick._replace(label=tick.label + "%" * (self.units.scale == "share")) for tick in axis.ticks(6)
        ]

    @cached_property
    def spaced_ticks(self) -> list[Tick]:
        return spaced(self.ticks(self.axis), self.axis.place(0) if self.has_null else 50)


def answer_panels(answer: QuestionAnswer) -> list[Panel]:
    """The first has the main items. The intercept is no effect, and is shown only among those."""
    question, main = answer.question, answer.main_items
    others = [item for item in answer.items if not item.is_main]
    if question.versus:
        each = question.title.removesuffix(f" of {question.prediction} against {question.versus}")
        unit = "points" if answer.units().scale == "points" else answer.units().unit
        gap = _panel(answer, main, "Difference" + (f", in {unit}" if unit else ""), has_null=True)
        return [gap, _panel(answer, others, f"{each} of each", has_null=False)]
    if question.kind not in ("effect", "regression"):
        unit = answer.units().unit
        return [
            _panel(answer, answer.items, question.title + (f", in {unit}" if unit else ""), has_null=False)
        ]
    outcome = question.outcome or question.response
    title = f"{answer.ratio_name} for {outcome}" if answer.ratio_name else f"Change in {outcome}"
    if any(item.term == INTERCEPT for item in main):
        title = "Exponential of the coefficient" if answer.ratio_name else "Coefficient"
    others = [item for item in others if item.term != INTERCEPT]
    parts = [(main, title), (others, "The other terms")]
    return [_panel(answer, items, name, has_null=True) for items, name in parts if items]


def _panel(answer: QuestionAnswer, items: list[AnswerItem], title: str, *, has_null: bool) -> Panel:
    lines = [_line(answer, item, has_null) for item in items]
    units = answer.units(items[0] if items else None)
    ends = [end for line in lines for end in (*line.span, *line.target)] or [0]
    # An interval that filled its axis would look the same at any width.
    room = max((line.span[2] - line.span[0] for line in lines if line.span), default=0) / 2
    low, high = min(ends) - room, max(ends) + room
    if not has_null and min(ends) >= 0:
        low = max(low, 0)
    if units.scale == "share" or (answer.question.kind in ("auc", "kappa") and not has_null):
        high = min(high, units.factor)
    return Panel(title, lines, Axis.around([low, high, *[0] * has_null]), units, has_null)


def _line(answer: QuestionAnswer, item: AnswerItem, has_null: bool) -> Line:
    span, units = answer.span(item), answer.units(item)
    if units.scale == "ratio":
        span = tuple(map(math.log, span)) if span and span[0] > 0 else ()
    span = tuple(units.factor * end for end in span)
    target: tuple[float, ...] = ()
    if span and item.is_main and item.margin and (margin := answer.question.target_margin):
        # The interval, shrunk or stretched about its estimate to the target's width.
        target = tuple(span[1] + (end - span[1]) * margin / item.margin for end in span[::2])
        if units.scale == "share":
            target = max(target[0], 0), min(target[1], 100)
    is_clear = bool(span) and (not has_null or span[0] > 0 or span[2] < 0)
    return Line(answer.label(item), span, target, answer.worded(item), is_clear, item)
