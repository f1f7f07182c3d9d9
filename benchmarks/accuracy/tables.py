"""From saved blocks to the tables of the README here."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks.accuracy import runs
from benchmarks.accuracy.real import POOLS
from benchmarks.accuracy.runs import BLOCK, FORECASTS, PAPER, ROUNDS, UNIFORM
from benchmarks.accuracy.synthetic import SETTINGS
from fewlabels.replay.simulation import Strategy
from fewlabels.replay.summary import Figure, Line, mean, ratio_of_means

PAGE = Path(__file__).with_name("README.md")
U, W = "unweighted", "weighted"
SAMPLE, DESIGN = Strategy("sample"), Strategy("design", 4)


@dataclass(frozen=True)
class Results:
    """Of one setting or pool. Arrays hold one value per independent unit: a repetition, or a shared block."""

    name: str
    blocks: list

    def values(self, strategy, estimator, measure):
        """`measure(outcome, truth, whole_pool)`, over the blocks that ran this strategy."""
        found = [
            list(map(measure, block.outcomes[strategy, estimator], block.truths, block.whole_pool))
            for block in self.blocks
            if (strategy, estimator) in block.outcomes
        ]
        return np.mean(found, axis=1) if runs.shares_rows(self.name) else np.concatenate(found)

    def repetitions(self, strategy):
        return BLOCK * sum((strategy, U) in block.outcomes for block in self.blocks)

    def errors(self, strategy, estimator=U):
        return self.values(strategy, estimator, lambda outcome, truth, _: truth.squared_error(outcome))

    def ratio(self, top, bottom):
        """Of mean squared errors, over the repetitions that both ran."""
        above, below = self.errors(*top), self.errors(*bottom)
        return ratio_of_means(above[: len(below)], below[: len(above)])

    def coverage(self, strategy, estimator=U):
        # The study-wide weighted estimator aims at the whole-pool fit; the paper's aims at β.
        whole = estimator == W and strategy.method != "osumc"
        return mean(self.values(strategy, estimator, lambda found, *truths: truths[whole].coverage(found)))

    def fired(self, strategy):
        return mean(self.values(strategy, U, lambda outcome, *_: bool(outcome.fired)))

    def variance_ratio(self):
        """The paper's estimated variance over the empirical one, as traces."""
        centre = self.values(PAPER, U, lambda outcome, *_: outcome.estimates).mean(axis=0)
        count = self.repetitions(PAPER)
        spread = self.values(PAPER, U, lambda outcome, *_: np.square(outcome.estimates - centre).sum())
        estimated = self.values(PAPER, U, lambda outcome, *_: np.square(outcome.std_errors).sum())
        return ratio_of_means(estimated, spread * count / (count - 1))

    def forecast_ratios(self, method, estimator):
        """(forecasts, terms): the standard error foretold over the one obtained."""
        return np.array(
            [
                foretold / outcome.std_errors
                for block in self.blocks
                if block.forecasts
                for foretold, outcome in zip(
                    block.forecasts[method, estimator],
                    block.outcomes[Strategy(method), estimator],
                    strict=False,
                )
            ]
        )

    def lines(self, strategies):
        return [
            Line(
                strategy,
                name,
                0,
                self.ratio((strategy, name), (UNIFORM, U)),
                self.coverage(strategy, name),
                None,
            )
            for strategy in strategies
            for name in runs.estimators(strategy)
        ]


def load_results(folder, blocks):
    return {
        name: Results(name, [runs.load_block(folder, name, number) for number in range(blocks)])
        for name in (*SETTINGS, *POOLS)
    }


def number(figure: Figure):
    if figure.value < 1e-3:
        return f"({figure.value * 1e5:.2f} ± {figure.error * 1e5:.2f})e-5"
    places = max(0, 2 - int(np.floor(np.log10(figure.value))))
    return f"{figure.value:.{places}f} ± {figure.error:.{places}f}"


def ratio(figure: Figure):
    return f"{figure.value:.2f} ± {figure.error:.2f}"


def percent(figure: Figure):
    return f"{100 * figure.value:.1f} ± {100 * figure.error:.1f}"


def markdown(header, rows):
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in [header, ["---"] * len(header), *rows])


def rewrite_tables(tables):
    """Each replaces the table that follows its `<!-- name -->`."""
    text = PAGE.read_text(encoding="utf-8")
    for name, new in tables.items():
        text = re.sub(rf"(<!-- {name} -->\n)(\|.*\n)*", lambda found, new=new: f"{found[1]}{new}\n", text)
    PAGE.write_text(text, encoding="utf-8")


def table(results, columns, first="Setting"):
    return markdown(
        [first, *columns], [[found.name, *(cell(found) for cell in columns.values())] for found in results]
    )


def all_tables(results):
    synthetic, real = [results[name] for name in SETTINGS], [results[name] for name in POOLS]
    return {
        "repetitions": _repetitions(synthetic + real),
        "paper": _paper(synthetic),
        "methods": _methods(synthetic),
        "coverage-unweighted": _coverage(synthetic, U, [UNIFORM, PAPER, *ROUNDS]),
        "coverage-weighted": _coverage(synthetic, W, [PAPER, SAMPLE]),
        "real": _real(real),
        "check": _check(synthetic + real),
        "forecast": _forecast(synthetic + real),
    }


def _repetitions(results):
    groups = {}
    for found in results:
        counts = {}
        for strategy in runs.strategies(found.name, in_full=True):
            counts.setdefault(found.repetitions(strategy), []).append(strategy.name)
        *fewer, most = sorted(counts)
        text = "; ".join(counts[most]) if fewer else "all"
        groups.setdefault((most, text, ", ".join(map(str, fewer)) or "-"), []).append(found.name)
    header = ["Settings", "Repetitions", "For these methods", "For the others"]
    return markdown(header, [[", ".join(names), *key] for key, names in groups.items()])


def _paper(results):
    return table(
        results,
        {
            "Weighted": lambda r: number(mean(r.errors(PAPER, W))),
            "Unweighted": lambda r: number(mean(r.errors(PAPER))),
            "Weighted / unweighted": lambda r: ratio(r.ratio((PAPER, W), (PAPER, U))),
            "Estimated / empirical variance": lambda r: ratio(r.variance_ratio()),
        },
    )


def _methods(results):
    def lowest_efficiency(found):
        def lowest(key):
            return min(o.efficiency for block in found.blocks for o in block.outcomes.get(key, ()))

        return f"{lowest((Strategy('design'), U)):.1%}, {lowest((DESIGN, U)):.1%}"

    errors = {
        s.name: lambda r, s=s: number(mean(r.errors(s)))
        for s in (UNIFORM, SAMPLE, Strategy("design"), DESIGN)
    }
    gain = {"Paper's unweighted / design, 4 rounds": lambda r: ratio(r.ratio((PAPER, U), (DESIGN, U)))}
    return table(results, errors | gain | {"Lowest efficiency: 1 round, 4": lowest_efficiency})


def _coverage(results, estimator, strategies):
    return table(results, {s.name: lambda r, s=s: percent(r.coverage(s, estimator)) for s in strategies})


def _real(results):
    def cell(line):
        return f"{ratio(line.relative_error)} ({percent(line.coverage)}%)"

    by_pool = [found.lines(runs.REAL_STRATEGIES) for found in results]
    rows = [
        [lines[0].strategy.name, lines[0].estimator, *map(cell, lines)]
        for lines in zip(*by_pool, strict=True)
    ]
    return markdown(["Method", "Estimator", *(found.name for found in results)], rows)


def _check(results):
    def cell(found, strategy):
        return percent(found.fired(strategy)) if found.repetitions(strategy) else "-"

    strategies = (SAMPLE, Strategy("design"))
    return table(results, {s.name: lambda r, s=s: cell(r, s) for s in strategies}, "Setting or pool")


def _forecast(results):
    def cell(ratios):
        return f"{ratio(mean(np.nanmean(ratios, axis=1)))} ({np.nanmedian(np.abs(ratios - 1)):.0%})"

    columns = {"Forecasts": lambda r: len(r.forecast_ratios(*FORECASTS[0]))}
    columns |= {", ".join(key): lambda r, key=key: cell(r.forecast_ratios(*key)) for key in FORECASTS}
    return table(results, columns, "Setting or pool")
