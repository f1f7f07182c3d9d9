"""python -m tests.honesty [REPETITIONS] [PATTERN]: how often the 95% intervals of each case hold."""

import re
import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.honesty.cases import CASES
from tests.lab import open_lab

repetitions = int(sys.argv[1]) if sys.argv[1:] else 200
print(f"{'Case':36}{'Covers':>8}{'Width':>10}{'Rows':>7}")
for name in filter(re.compile(sys.argv[2] if sys.argv[2:] else "").search, CASES):
    with tempfile.TemporaryDirectory() as folder, open_lab(Path(folder)) as lab:
        live = CASES[name](lab)
        found = [one for seed in range(repetitions) for one in live(seed)]
    held, width, rows = np.nanmean([(one.held, one.width, one.rows) for one in found], axis=0)
    print(f"{name:36}{held:8.1%}{width:10.4g}{rows:7.0f}", flush=True)
