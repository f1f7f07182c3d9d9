"""Every kind of history, many times over.

python -m tests.histories [REPETITIONS] [WORDS IN A KIND'S NAME]...
"""

import sys
import tempfile
from pathlib import Path

from tests.histories.judging import judge
from tests.histories.kinds import KINDS
from tests.histories.pool import wrong_model_pool
from tests.lab import open_lab

repetitions, words = int(sys.argv[1]) if sys.argv[1:] else 200, sys.argv[2:] or [""]
pool = wrong_model_pool()
print(
    "| History | Coverage | Worst part's weight | In errors | Fits that say why not |\n|---|---|---|---|---|"
)
for name, kind in KINDS.items():
    if any(word in name for word in words):
        with tempfile.TemporaryDirectory() as folder, open_lab(Path(folder)) as lab:
            verdict = judge(lab, pool, kind, repetitions)
        gap, errors = verdict.worst_part
        why = f"{verdict.excused:.0%} {' '.join(sorted(set().union(*verdict.excuses)))}".strip()
        print(f"| {name} | {verdict.coverage:.1%} | {gap:+.1%} | {errors:.1f} | {why} |", flush=True)
