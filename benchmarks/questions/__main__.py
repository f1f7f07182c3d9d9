"""Error and coverage of questions on real pools. benchmarks/questions/README.md explains the table."""

import argparse
import json
import re
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.questions.lines import LINES, table_of
from fewlabels.questions.readings import Readings
from fewlabels.questions.setting import Setting
from fewlabels.replay.asking import Record, aimed_items, true_items

UNIFORM_REPETITIONS = 2000
ROUNDS = {400: (150, 125, 125), 100: (50, 50)}


def uniform_error(line, truth, labels):
    """Of the usual estimate from a simple random sample, where that has one."""
    lab, question, random = line.lab(), line.question, np.random.default_rng(0)
    setting = Setting(question, lab.pool, lab.start())
    cells = question.cells(setting.read(np.arange(lab.source.rows))[0], setting)
    y = Readings.of(lab.pool, replace(lab.start(), responses=lab.responses)).middles
    samples = (random.choice(len(y), labels, replace=False) for _ in range(UNIFORM_REPETITIONS))
    found = [question.solve(y[rows], cells[rows], np.ones(labels)).estimates for rows in samples]
    return np.nanmean(np.square(np.array(found)[:, question.main(setting)] - [one.estimate for one in truth]))


def own_cells(line, labels, repetitions):
    lab, question = line.lab(), line.question
    truth = true_items(lab, question)
    record = Record.of(
        [aimed_items(lab, question, ROUNDS[labels], seed) for seed in range(repetitions)], truth
    )
    errors = record.errors**2 / uniform_error(line, truth, labels)
    error = f"{np.nanmean(errors):.3f} ± {np.nanstd(errors) / np.sqrt(repetitions):.3f}"
    width = "exact" if np.nanmax(errors) < 1e-12 else f"{record.width:.2f}"
    return [error, f"{line.prototype:g}", f"{record.coverage:.1%}", width, f"{record.answered:.0%}"]


def rivals_cells(line, labels, python):
    with tempfile.TemporaryDirectory() as folder:
        y, proxy = (np.asarray(one, dtype=float) for one in line.as_mean(table_of(line.pool)))
        np.savez(file := Path(folder) / "line.npz", y=y, proxy=proxy)
        found = json.loads(
            subprocess.check_output([python, "-I", Path(__file__).with_name("rivals.py"), file, str(labels)])
        )
    best = min(
        (name for name in found if name.startswith("glide") and found[name] is not None), key=found.get
    )
    return [f"{found[best]:.3f} ({best.removeprefix('glide_')})", f"{found['ppi_python']:.3f}"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repetitions", type=int, default=300)
    parser.add_argument("--labels", type=int, choices=ROUNDS, default=400)
    parser.add_argument(
        "--noise", action="store_true", help="shuffle the columns that a question does not name"
    )
    parser.add_argument("--match", default="", help="only the lines whose name has this pattern")
    parser.add_argument(
        "--rivals", metavar="PYTHON", help="run glide-py and ppi-python instead, in this Python"
    )
    options = parser.parse_args()
    heads = (
        ["GLIDE", "ppi-python"] if options.rivals else ["Error", "Prototype", "Covers", "Width", "Answered"]
    )
    print(f"| Question | {' | '.join(heads)} |\n|---|{'---:|' * len(heads)}")
    for line in LINES:
        if not re.search(options.match, line.name) or (options.rivals and not line.as_mean):
            continue
        if options.rivals:
            cells = rivals_cells(line, options.labels, options.rivals)
        else:
            cells = own_cells(replace(line, noise=options.noise), options.labels, options.repetitions)
        print(f"| {line.name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
