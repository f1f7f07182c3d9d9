"""python -m benchmarks.questions [--repetitions N] [--labels N] [--noise] [--match PATTERN]"""

import argparse
import re
import time
from dataclasses import replace

import numpy as np

from benchmarks.questions.lines import LINES
from fewlabels.questions.readings import Readings
from fewlabels.questions.setting import Setting
from fewlabels.replay.asking import Record, aimed_items, true_items

UNIFORM_REPETITIONS = 1500
ROUNDS = {400: (150, 125, 125), 100: (50, 50)}


def uniform_error(line, truth, labels):
    """Of the usual estimate from a simple random sample, where that has one."""
    lab, question, random = line.lab(), line.question, np.random.default_rng(0)
    history = lab.start()
    setting = Setting(question, lab.pool, history)
    cells = question.cells(setting.read(np.arange(lab.source.rows))[0], setting)
    y = Readings.of(lab.pool, replace(history, responses=lab.responses)).middles
    samples = (random.choice(len(y), labels, replace=False) for _ in range(UNIFORM_REPETITIONS))
    found = [
        question.solve(y[rows], cells[rows], np.ones(labels)).estimates[question.main(setting)]
        for rows in samples
    ]
    return np.nanmean(np.square(np.array(found) - [one.estimate for one in truth]))


def main():
    parser = argparse.ArgumentParser(description="Error and coverage of questions, on real pools.")
    parser.add_argument("--repetitions", type=int, default=300)
    parser.add_argument("--labels", type=int, choices=ROUNDS, default=400)
    parser.add_argument(
        "--noise", action="store_true", help="shuffle the columns that a question does not name"
    )
    parser.add_argument("--match", default="", help="only the lines whose name has this pattern")
    options = parser.parse_args()
    print("| Question | Error | ± | Prototype | Covers | Width | Answered | Seconds |\n|---|" + "---:|" * 7)
    for line in (
        one.with_noise() if options.noise else one for one in LINES if re.search(options.match, one.name)
    ):
        lab, question = line.lab(), line.question
        truth, start = true_items(lab, question), time.process_time()
        studies = [
            aimed_items(lab, question, ROUNDS[options.labels], seed) for seed in range(options.repetitions)
        ]
        seconds, record = (time.process_time() - start) / len(studies), Record.of(studies, truth)
        errors = record.errors**2 / uniform_error(line, truth, options.labels)
        print(
            f"| {line.name} | {np.nanmean(errors):.3g} | {np.nanstd(errors) / len(errors) ** 0.5:.2g} "
            f"| {line.prototype} | {record.coverage:.1%} | {record.width:.2f} | "
            f"{record.answered:.0%} | {seconds:.2f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
