"""Coverage and error of the further families, on synthetic pools, for their table in the README here."""

import argparse
import re
import time
from collections import defaultdict
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa
from scipy.special import expit, softmax

from fewlabels.chunks.source import Source
from fewlabels.chunks.workspace import Workspace
from fewlabels.pool.building import build_pool
from fewlabels.pool.model import Model, Plain
from fewlabels.regression.estimation import estimate
from fewlabels.replay.lab import Lab
from fewlabels.replay.simulation import Repetition, Strategy
from fewlabels.replay.summary import mean, ratio_of_means, whole_pool_truth
from fewlabels.sampling.methods import METHODS
from fewlabels.tables import Column

PAGE = Path(__file__).with_name("README.md")
ROWS, PILOT, SIZE, ROUNDS = 4000, 150, 300, 2
# A fresh pool of covariates after this many repetitions. Each repetition has fresh responses.
BLOCK = 10
BETA, OTHER_BETA = np.array([0.3, 0.7, -0.5, 0.3, 0.5]), np.array([-0.3, -0.4, 0.0, 0.6, 0.5])
COVARIATES = tuple(map(Plain, "abcd"))
FITS = [("unweighted", "model"), ("unweighted", "robust"), ("weighted", "robust")]


def censored(below, above=0.0):
    def respond(random, x, sizes):
        y = random.normal(x @ BETA)
        # The limits are the instrument's, so they must not depend on these responses.
        low, high = np.quantile(random.normal(x @ BETA), [below, 1 - above])
        high = high if above else np.inf
        within = np.clip(y, low, high)
        return np.column_stack([np.where(y < low, -np.inf, within), np.where(y > high, np.inf, within)])

    return Model("linear", COVARIATES), respond


SETTINGS = {
    "Gamma, shape 2": (
        Model("gamma", COVARIATES),
        lambda random, x, sizes: random.gamma(2, np.exp(x @ BETA) / 2),
    ),
    "Negative binomial, shape 1.5": (
        Model("negative_binomial", COVARIATES, exposure="hours"),
        lambda random, x, sizes: random.poisson(random.gamma(1.5, sizes / 10 * np.exp(x @ BETA) / 1.5)),
    ),
    "Logistic, 1 to 20 trials": (
        Model("logistic", COVARIATES, trials="size"),
        lambda random, x, sizes: random.binomial(sizes, expit(x @ BETA)),
    ),
    "Multinomial, 3 classes": (
        Model("multinomial", COVARIATES, classes=("p", "q", "r")),
        lambda random, x, sizes: random.multinomial(
            1, softmax(x @ np.column_stack([0 * BETA, BETA, OTHER_BETA]), axis=1)
        ),
    ),
    "Linear, 30% below a limit": censored(0.3),
    "Linear, 60% below a limit": censored(0.6),
    "Linear, 30% below and 30% above": censored(0.3, 0.3),
}


def labs(name, block, workspace):
    (model, respond), random = SETTINGS[name], np.random.default_rng([list(SETTINGS).index(name), block])
    (a, b), c = random.normal(size=(2, ROWS)), random.standard_t(5, ROWS)
    x = np.column_stack([np.ones(ROWS), a, 0.5 * a + b, c, random.uniform(size=ROWS) < 0.08])
    sizes = random.integers(1, 21, ROWS)
    table = pa.table([*x.T[1:], sizes.astype(float), sizes / 10], names=[*"abcd", "size", "hours"])
    source, columns = (
        Source.in_memory(table, workspace),
        [Column(one, "number") for one in table.column_names],
    )
    pool = build_pool(source, columns, model, max_terms=100, max_levels=100)
    return [Lab(pool, source, respond(random, x, sizes).astype(float)) for _ in range(BLOCK)]


def repeat(lab, seed):
    """Squared error and coverage by method and fit: of the true β, or if weighted of the whole pool's fit."""
    whole, found = whole_pool_truth(lab), {}
    true = replace(whole, coefficients=np.append(BETA, OTHER_BETA)[: len(whole.coefficients)])
    repetition = Repetition(lab, PILOT, SIZE, "model", seed)
    for method in ("uniform", "sample", "poisson", "design"):
        if method in METHODS and METHODS[method].lacks(lab.pool.family):
            continue
        history = repetition.spend(Strategy(method, 1 if method == "uniform" else ROUNDS)).history
        for estimator, variance in FITS[: 2 if method == "design" else 3]:
            fit = estimate(lab.pool, history, estimator=estimator, variance=variance, scope="pool")
            truth = whole if estimator == "weighted" else true
            error = np.square(truth.metric @ (fit.solution.beta - truth.coefficients)).sum()
            ends = np.array([(one.ci_low, one.ci_high) for one in fit.coefficients]).T
            covered = (ends[0] <= truth.coefficients) & (truth.coefficients <= ends[1])
            found[method, estimator, variance] = error, covered.mean(), fit.model_check.fired
    return found


def table_lines(name, repetitions):
    figures = defaultdict(list)
    for block in range(repetitions // BLOCK):
        with closing(Workspace(None, 2**28)) as workspace:
            for number, lab in enumerate(labs(name, block, workspace)):
                for key, found in repeat(lab, block * BLOCK + number).items():
                    figures[key].append(found)

    def error(method, fit):
        if (method, *fit) not in figures:
            return ""
        ratio = ratio_of_means(*(np.array(figures[one, *fit])[:, 0] for one in (method, "uniform")))
        return f"{ratio.value:.2f} ± {ratio.error:.2f}"

    def share(method, fit, column=1):
        found = figures.get((method, *fit))
        return f"{mean(np.array(found)[:, column]).value:.1%}" if found else ""

    for method in ("sample", "poisson", "design"):
        if (method, *FITS[0]) in figures:
            fired = "" if method == "design" else share(method, FITS[0], 2)
            cells = [error(method, FITS[0]), error(method, FITS[2]), *(share(method, fit) for fit in FITS)]
            yield f"| {' | '.join([name if method == 'sample' else '', f'`{method}`', *cells, fired])} |"


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.accuracy.families", description=__doc__)
    parser.add_argument("--repetitions", type=int, default=200, help=f"a multiple of {BLOCK}")
    parser.add_argument("--print-only", action="store_true", help="leave the page as it is")
    options = parser.parse_args()
    lines = [
        "| Response | Method | Error, unweighted | Error, weighted | Coverage, `model` | Coverage, `robust` "
        "| Coverage, weighted | Check fired |",
        "|---" * 8 + "|",
    ]
    for name in SETTINGS:
        lines += (found := list(table_lines(name, options.repetitions)))
        print(*found, f"{time.process_time():.0f} s", sep="\n", flush=True)
    if not options.print_only:
        text, table = PAGE.read_text(encoding="utf-8"), "\n".join(lines)
        text = re.sub(r"(<!-- families -->\n)(\|.*\n)*", lambda found: f"{found[1]}{table}\n", text)
        PAGE.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
