"""The picture of the synthetic settings in the README here."""

import numpy as np
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from benchmarks.accuracy.runs import PAPER, UNIFORM
from benchmarks.accuracy.synthetic import SETTINGS
from benchmarks.accuracy.tables import DESIGN, SAMPLE, U, W

SERIES = {
    "uniform": ((UNIFORM, U), "0.45", "x"),
    "osumc, weighted": ((PAPER, W), "#D55E00", "s"),
    "sample": ((SAMPLE, U), "#0072B2", "o"),
    "design, 4 rounds": ((DESIGN, U), "#009E73", "D"),
}
RIGHT_EDGE = 10


def plot_synthetic(results, path):
    canvas = Canvas(figsize=(9, 5.5), layout="constrained")
    axes = canvas.subplots()
    for shift, (label, (key, colour, marker)) in zip(
        np.linspace(-0.24, 0.24, 4), SERIES.items(), strict=True
    ):
        figures = [results[name].ratio(key, (PAPER, U)) for name in SETTINGS]
        values, errors = np.array([(figure.value, figure.error) for figure in figures]).T
        places, shown = np.arange(len(SETTINGS)) + shift, values < RIGHT_EDGE
        style = {"color": colour, "marker": marker, "markersize": 5, "linestyle": "", "label": label}
        axes.errorbar(values[shown], places[shown], xerr=2 * errors[shown], **style)
        for value, place in zip(values[~shown], places[~shown], strict=True):
            axes.text(RIGHT_EDGE, place, f"{label}: {value:,.0f} →", color=colour, ha="right", va="center")
    axes.set_xscale("log")
    axes.set(xlim=(0.07, RIGHT_EDGE), ylim=(len(SETTINGS) - 0.5, -0.5))
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set_yticks(range(len(SETTINGS)), list(SETTINGS))
    for place in range(0, len(SETTINGS), 2):
        axes.axhspan(place - 0.5, place + 0.5, color="0.96", zorder=0)
    axes.axvline(1, color="0.5", linewidth=0.8)
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_xlabel(
        "Squared error relative to the paper's unweighted estimator, ±2 Monte Carlo standard errors"
    )
    canvas.legend(loc="outside upper center", ncols=4, frameon=False)
    canvas.savefig(path, dpi=110)
