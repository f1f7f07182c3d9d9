"""A plot of intervals as a file: what it says, and the room that each part takes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from fewlabels.schemas.fits import Fit, FitWarning
from fewlabels.schemas.questions import QuestionAnswer
from fewlabels.web.plots.answers import Line, Panel, answer_panels
from fewlabels.web.plots.axes import Axis
from fewlabels.web.plots.effects import Effect, EffectPlot
from fewlabels.web.shared.wording import counted

LONGEST_NAME = 40
# An SVG cannot measure its text; this is a little over the mean width of a letter.
LETTER = 7.4


class Block(NamedTuple):
    plot: EffectPlot | Panel
    # A name, an aside in lighter type, and the marks.
    rows: Sequence[tuple[str, str, Effect | Line]]

    @property
    def line_height(self) -> int:
        return 22 if self.plot.is_long else 32


@dataclass(frozen=True)
class Sheet:
    description: str
    title: str
    facts: list[str]
    heading: str
    level: float
    blocks: list[Block]
    caution: str

    width = 880

    @property
    def height(self) -> int:
        return self.top_of(len(self.blocks)) + (32 if self.caution else 12)

    def top_of(self, block: int) -> int:
        return 56 + sum(78 + one.line_height * len(one.rows) for one in self.blocks[:block])

    @property
    def figures_end(self) -> float:
        return self.width - max(158, 20 + self._widths[2])

    def axis(self, block: Block) -> Axis:
        names, figures, _ = self._widths
        return block.plot.axis.between(24 + names, self.figures_end - max(72, 20 + figures))

    @cached_property
    def _widths(self) -> list[int]:
        """Of the names, the estimates and the intervals."""
        texts = [
            (name + aside, shortened(one.figures[0]), one.figures[1]) if one.span else (name + aside, "", "")
            for block in self.blocks
            for name, aside, one in block.rows
        ]
        return [round(LETTER * max((len(row[at]) for row in texts), default=0)) for at in range(3)]


def fit_sheet(study: str, fit: Fit, plot: EffectPlot) -> Sheet:
    title = shortened(study, 90)
    facts = [
        counted(fit.rows_measured, "measured row"),
        f"{fit.estimator} estimator",
        f"{fit.variance} standard errors",
        f"revision {fit.revision}",
    ]
    block = Block(plot, [(_name(one), one.step, one) for one in plot.effects])
    return Sheet(
        f"Coefficients of {title}", title, facts, "Effect", fit.level, [block], _caution("fit", fit.warnings)
    )


def answer_sheet(answer: QuestionAnswer) -> Sheet:
    title, worth, target = answer.question.title, answer.equivalent_random_rows, answer.question.target_margin
    facts = [
        counted(answer.rows_measured, "measured row") + (f", worth {worth:,} at random" if worth else ""),
        answer.stands_for,
        *([f"target {answer.units().margin(target)}, shaded"] if target else []),
        f"revision {answer.revision}",
    ]
    blocks = [
        Block(panel, [(shortened(one.name), "", one) for one in panel.lines])
        for panel in answer_panels(answer)
    ]
    title, facts = shortened(title, 90), [shortened(fact, 50) for fact in facts]
    return Sheet(title, title, facts, "Estimate", answer.level, blocks, _caution("answer", answer.warnings))


def shortened(name: str, longest: int = LONGEST_NAME) -> str:
    """Cut in the middle, since levels differ at the end. XML cannot hold control characters."""
    name = "".join(mark if mark.isprintable() else " " for mark in name)
    return name if len(name) <= longest else f"{name[: longest // 2 - 1]}…{name[-(longest // 2) :]}"


def _name(effect: Effect) -> str:
    """The factors of an interaction share the room, so that none is lost in the middle."""
    if len(effect.name) <= LONGEST_NAME or len(effect.parts) < 2:
        return shortened(effect.name)
    room = max(4, LONGEST_NAME // len(effect.parts) - 2)
    return shortened(" × ".join(shortened(part, room) for part in effect.parts))


def _caution(whose: str, warnings: Iterable[FitWarning]) -> str:
    codes = ", ".join(dict.fromkeys(one.code.replace("_", " ") for one in warnings))
    return codes and f"Read the {whose}'s warnings before relying on this: {codes}"
