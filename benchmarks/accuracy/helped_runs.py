"""Repetitions on the pools with helpers, saved by the block so that a run can be stopped or extended."""

import json
import time
from contextlib import closing

import numpy as np
import pyarrow as pa

from benchmarks.accuracy.helped_pools import INFORMED, UNINFORMED, helped_lab
from fewlabels.chunks.workspace import Workspace
from fewlabels.replay.simulation import Outcome, Repetition, Strategy
from fewlabels.replay.summary import whole_pool_truth

BLOCK = 20
# The pilot, and the rows of two further batches together.
FULL, SMALL = (300, 700), (50, 100)
UNIFORM, WEIGHTED, BOTH, PPI = "uniform", "`sample` + `weighted`", "both `assisted`", "PPI++"
RUNS = [*((name, FULL) for name in INFORMED | UNINFORMED), *((name, SMALL) for name in INFORMED)]


def load(results, name, rows):
    """By line: each repetition's squared error, and the share of its intervals that hold the full fit."""
    path = _path(results, name, rows)
    return json.loads(path.read_text()) if path.exists() else {}


def run(results, name, rows, data, repetitions):
    saved, pool = load(results, name, rows), (INFORMED | UNINFORMED)[name]
    if (done := len(saved.get(UNIFORM, []))) >= repetitions:
        return
    started, path = time.process_time(), _path(results, name, rows)
    with closing(Workspace(None, 2**30)) as workspace:
        lab = helped_lab(pool, data, workspace)
        truth = whole_pool_truth(lab)
        for seed in range(done, repetitions):
            prediction = pool.prediction if rows == FULL else None
            for line, outcome in _outcomes(Repetition(lab, *rows, "robust", seed), prediction):
                saved.setdefault(line, []).append((truth.squared_error(outcome), truth.coverage(outcome)))
            if (seed + 1) % BLOCK == 0 or seed + 1 == repetitions:
                path.with_suffix(".part").write_text(json.dumps(saved))
                path.with_suffix(".part").replace(path)
    print(f"{name}, {sum(rows):,} rows: {time.process_time() - started:.0f} s", flush=True)


def _outcomes(repetition, prediction):
    uniform = repetition.spend(Strategy("uniform"))
    yield UNIFORM, repetition.fit(uniform, ["unweighted"])[0]
    yield WEIGHTED, repetition.fit(repetition.spend(Strategy("sample", 2)), ["weighted"])[0]
    yield BOTH, repetition.fit(repetition.spend(Strategy("assisted", 2)), ["assisted"])[0]
    if prediction:
        yield PPI, _ppi(repetition.lab, uniform, prediction)


def _ppi(lab, spent, prediction):
    """PPI++ with its own tuning, on the uniform sample's rows. The rest of the pool is its unlabelled set."""
    from ppi_py import ppi_logistic_ci, ppi_logistic_pointestimate

    table = lab.source.take(np.arange(lab.source.rows))
    x, guesses = (
        np.ascontiguousarray(lab.pool.encode(table).x),
        table[prediction].cast(pa.float64()).to_numpy(),
    )
    known = np.isin(np.arange(len(x)), spent.history.measured_positions)
    given = x[known], lab.responses[known], guesses[known], x[~known], guesses[~known]
    low, high = ppi_logistic_ci(*given, alpha=0.05)
    figures = ppi_logistic_pointestimate(*given), np.full(len(low), np.nan), low, high
    return Outcome(spent.strategy, PPI, int(known.sum()), *figures, None, None)


def _path(results, name, rows):
    return results / f"helped-{name.replace(', ', '-').replace(' ', '-')}-{sum(rows)}.json"
