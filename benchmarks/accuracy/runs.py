"""Running the repetitions in blocks, each saved as it ends, so that a run can be stopped or extended."""

import pickle
import time
import zlib
from contextlib import closing
from dataclasses import dataclass, field

import numpy as np

from benchmarks.accuracy.real import real_lab
from benchmarks.accuracy.synthetic import SETTINGS
from fewlabels.chunks.workspace import Workspace
from fewlabels.regression.estimators import ESTIMATORS
from fewlabels.regression.forecast import forecast
from fewlabels.replay.simulation import Repetition, Strategy
from fewlabels.replay.summary import Truth, whole_pool_truth

# A synthetic block has a pool of covariates of its own, and each repetition has fresh responses.
BLOCK = 10
UNIFORM, PAPER = Strategy("uniform"), Strategy("osumc")
ROUNDS = [Strategy("sample"), Strategy("design"), Strategy("design", 4)]
SYNTHETIC_STRATEGIES = [UNIFORM, PAPER, *ROUNDS]
REAL_STRATEGIES = [UNIFORM, Strategy("sample"), Strategy("design")]
FORECASTS = [("sample", "unweighted"), ("sample", "weighted"), ("design", "unweighted")]


@dataclass
class Block:
    """Lists hold one entry per repetition. On a real pool, the whole-pool fit is also the truth."""

    truths: list = field(default_factory=list)
    whole_pool: list = field(default_factory=list)
    # By strategy and estimator.
    outcomes: dict = field(default_factory=dict)
    # By method and estimator: the standard errors foretold after the pilot.
    forecasts: dict = field(default_factory=dict)


def shares_rows(name):
    """A linear study's rows do not depend on its responses, so a block chooses them once."""
    return name in SETTINGS and SETTINGS[name].family == "linear"


def strategies(name, *, in_full):
    if name not in SETTINGS:
        return REAL_STRATEGIES if in_full else REAL_STRATEGIES[:-1]
    return SYNTHETIC_STRATEGIES if in_full or shares_rows(name) else [UNIFORM, PAPER, Strategy("design", 4)]


def estimators(strategy):
    """`helped.py` judges the one that learns."""
    return [name for name in strategy.estimators if not ESTIMATORS[name].learns]


def load_block(results, name, number):
    path = _path(results, name, number)
    return pickle.loads(path.read_bytes()) if path.exists() else Block()


def run_block(results, name, number, data, *, in_full):
    """Run whatever the saved block lacks."""
    block, started = load_block(results, name, number), time.process_time()
    missing = [s for s in strategies(name, in_full=in_full) if (s, s.estimators[0]) not in block.outcomes]
    foretell = (in_full or shares_rows(name)) and not block.forecasts
    if not (missing or foretell):
        return
    with closing(Workspace(None, 2**30)) as workspace:
        seeds = range(number * BLOCK, (number + 1) * BLOCK)
        studies = (
            _synthetic(name, seeds, workspace) if name in SETTINGS else _real(name, seeds, data, workspace)
        )
        repetitions, block.truths, block.whole_pool = zip(*studies, strict=True)
        choosers = repetitions[:1] if shares_rows(name) else repetitions
        for strategy in missing:
            spent = [chooser.spend(strategy) for chooser in choosers]
            for index, repetition in enumerate(repetitions):
                for outcome in repetition.fit(spent[index % len(spent)], estimators(strategy)):
                    block.outcomes.setdefault((strategy, outcome.estimator), []).append(outcome)
        if foretell:
            block.forecasts = {key: [_foretell(chooser, *key) for chooser in choosers] for key in FORECASTS}
    path = _path(results, name, number)
    path.with_suffix(".part").write_bytes(pickle.dumps(block))
    path.with_suffix(".part").replace(path)
    print(f"{name}, block {number + 1}: {time.process_time() - started:.1f} s", flush=True)


def _path(results, name, number):
    return results / f"{name.replace(' ', '-')}-{number:03}.pickle"


def _synthetic(name, seeds, workspace):
    setting, random = SETTINGS[name], np.random.default_rng([zlib.crc32(name.encode()), seeds[0]])
    every, metric = np.ones(len(setting.beta), dtype=bool), np.eye(len(setting.beta))
    truth = Truth(setting.beta, every, metric)
    for seed, (lab, whole_pool) in zip(seeds, setting.labs(random, workspace, len(seeds)), strict=True):
        yield Repetition(lab, 500, 1000, "model", seed), truth, Truth(whole_pool, every, metric)


def _real(name, seeds, data, workspace):
    lab = real_lab(name, data, workspace)
    truth = whole_pool_truth(lab)
    return [(Repetition(lab, 300, 700, "robust", seed), truth, truth) for seed in seeds]


def _foretell(repetition, method, estimator):
    study = repetition.lab.pool, repetition.lab.source, repetition.after_pilot
    options = {"estimator": estimator, "variance": repetition.variance, "method": method, "scope": "pool"}
    return np.array(forecast(*study, **options, more=[repetition.size]).steps[0].std_errors, dtype=float)
