"""Every kind of history, many times over.

python -m tests.histories [--assisted] [REPETITIONS] [PATTERN IN A KIND'S NAME]...
"""

import re
import sys
import tempfile
from pathlib import Path
from statistics import fmean

from tests.histories.judging import judge
from tests.histories.kinds import KINDS
from tests.histories.pool import wrong_model_pool
from tests.lab import open_lab

estimator = "assisted" if "--assisted" in sys.argv else "weighted"
given = [word for word in sys.argv[1:] if word != "--assisted"]
repetitions, words = int(given[0]) if given else 200, given[1:] or [""]
pool = wrong_model_pool()
print("| History | Coverage | Of means | Worst part's weight | In errors | Fits that say why not |")
print("|---" * 6 + "|")
for name, kind in KINDS.items():
    if any(re.search(word, name) for word in words):
        with tempfile.TemporaryDirectory() as folder, open_lab(Path(folder)) as lab:
            verdict = judge(lab, pool, kind, repetitions, estimator)
        gap, errors = verdict.worst_part
        why = f"{verdict.excused:.0%} {' '.join(sorted(set().union(*verdict.excuses)))}".strip()
        covered = f"{verdict.coverage:.1%} | {fmean(verdict.means_held):.1%}"
        print(f"| {name} | {covered} | {gap:+.1%} | {errors:.1f} | {why} |", flush=True)
