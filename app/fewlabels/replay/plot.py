"""A replay's results as a picture: error beside coverage, one line per strategy."""

from collections.abc import Sequence
from itertools import cycle
from pathlib import Path

from matplotlib.figure import Figure as Canvas
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, PercentFormatter

from fewlabels.regression.estimators import ESTIMATORS
from fewlabels.replay.summary import Line

# Colour, marker, and shift from the strategy's row.
STYLES = {
    name: (colour, marker, 0.28 * (place - (len(ESTIMATORS) - 1) / 2))
    for place, (name, colour, marker) in enumerate(
        zip(ESTIMATORS, cycle(["#0072B2", "#D55E00", "#009E73", "#CC79A7"]), cycle("os^D"))
    )
}


def plot_replay(lines: Sequence[Line], title: str, path: Path) -> None:
    names = list(dict.fromkeys(line.strategy.name for line in lines))
    canvas = Canvas(figsize=(10, 1.8 + 0.42 * len(names)), layout="constrained")
    errors, coverage = canvas.subplots(1, 2, sharey=True)
    for line in lines:
        colour, marker, shift = STYLES[line.estimator]
        place = names.index(line.strategy.name) + shift
        for axes, figure in ((errors, line.relative_error), (coverage, line.coverage)):
            below = min(2 * figure.error, 0.8 * figure.value)  # A bar cannot reach 0 on a log scale.
            bar = [[below], [2 * figure.error]]
            axes.errorbar(figure.value, place, xerr=bar, color=colour, marker=marker, markersize=5)
    errors.set(xscale="log", xlabel="Squared error relative to uniform (lower is better)")
    low, high = errors.get_xlim()
    ticks = (1.0,) if high > 60 * low else (1, 2, 5) if high > 4 * low else (1, 1.5, 2, 3, 4, 5, 6, 8)
    errors.xaxis.set_major_locator(LogLocator(subs=ticks))
    errors.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    errors.xaxis.set_minor_formatter(NullFormatter())
    errors.axvline(1, color="0.5", linewidth=0.8)
    coverage.axvspan(0.92, 0.98, color="0.92", zorder=0)
    coverage.axvline(0.95, color="0.5", linewidth=0.8)
    coverage.set(xlim=(min(0.9, coverage.get_xlim()[0]), 1), xlabel="95% intervals that hold the full fit")
    coverage.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    coverage.locator_params(axis="x", nbins=5, steps=[1, 2, 5, 10])
    for axes in (errors, coverage):
        axes.set_yticks(range(len(names)), names)
        axes.set_ylim(len(names) - 0.5, -0.5)
        axes.grid(axis="y", color="0.9")
        axes.spines[["top", "right"]].set_visible(False)
    handles = [
        Line2D([], [], color=colour, marker=marker, label=name)
        for name, (colour, marker, _) in STYLES.items()
    ]
    handles.append(Line2D([], [], linestyle="", label="bars: ±2 Monte Carlo standard errors"))
    canvas.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False)
    canvas.suptitle(title, parse_math=False)
    canvas.savefig(path, dpi=130)
