"""Standardised residuals against fitted values."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fewlabels.schemas.fits import Residual
from fewlabels.web.plots.axes import PANEL, Axis, Frame, Tick

# Most residuals lie within this when the model is right.
USUAL = 2
# Past this many rows the ordinary ones are thinned evenly; the far ones all stay.
MOST_DOTS = 2000


class Dot(NamedTuple):
    x: float
    y: float
    row: Residual
    is_far: bool


@dataclass(frozen=True)
class ResidualPlot:
    frame: Frame
    dots: list[Dot]
    band_top: float
    band_bottom: float
    x_ticks: list[Tick]
    y_ticks: list[Tick]

    @property
    def has_censored(self) -> bool:
        return any((dot.row.below, dot.row.above) != (None, None) for dot in self.dots)


def residual_plot(rows: Sequence[Residual], far: float) -> ResidualPlot:
    stride = math.ceil(len(rows) / MOST_DOTS)
    rows = [row for number, row in enumerate(rows) if number % stride == 0 or abs(row.residual) > far]
    x = Axis.around((row.fitted for row in rows), PANEL.left, PANEL.right)
    y = Axis.around([-far, far, *(row.residual for row in rows)], PANEL.bottom, PANEL.top)
    dots = [Dot(x.place(row.fitted), y.place(row.residual), row, abs(row.residual) > far) for row in rows]
    return ResidualPlot(PANEL, dots, y.place(USUAL), y.place(-USUAL), x.ticks(), y.ticks(6))
