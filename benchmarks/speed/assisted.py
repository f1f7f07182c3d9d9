"""An assisted fit of 1,000 measured rows with 50 helpers, on a pool and on one ten times as large.

python -m benchmarks.speed.assisted [--rows 5000000]
"""

import argparse
import statistics
from pathlib import Path

import numpy as np
import psutil
import pyarrow as pa
import pyarrow.parquet as pq

from benchmarks.speed.calls import Calls, workbench
from benchmarks.speed.timing import (
    PeakMemory,
    heading,
    line,
    noting_other_load,
    resident_megabytes,
    timed,
    verdict,
)

TERMS, HELPERS = [f"x{number}" for number in range(5)], [f"h{number}" for number in range(50)]
MEASURED, TURNS, GROUP_ROWS = 1000, 7, 250_000


def write_pool(path: Path, rows: int) -> None:
    """Synthetic: independent normal columns, to two places."""
    random, names = np.random.default_rng(0), TERMS + HELPERS
    with pq.ParquetWriter(path, pa.schema([(name, pa.float64()) for name in names])) as writer:
        for first in range(0, rows, GROUP_ROWS):
            values = random.standard_normal((len(names), min(GROUP_ROWS, rows - first))).round(2)
            writer.write_table(pa.table(dict(zip(names, values, strict=True))))


def response(row: dict, random: np.random.Generator) -> float:
    mean = row["x0"] + row["h0"] + row["h1"] * row["h2"] + np.abs(row["h3"])
    return float(random.normal(mean, 1.0 if row["h4"] > 0 else 0.2))


def measured_study(calls: Calls, folder: Path, rows: int) -> str:
    write_pool(file := folder / f"{rows}.parquet", rows)
    study = calls.new_study(calls.upload(file), "linear", "assisted", covariates=TERMS, helpers=HELPERS)
    random = np.random.default_rng(1)
    items = calls.post(f"{study}/batches", {"kind": "pilot", "size": MEASURED, "seed": 0})["items"]
    values = [{"row_id": one["row_id"], "value": response(one["covariates"], random)} for one in items]
    calls.post(f"{study}/measurements", {"measurements": values})
    return study


def cost_of(server: psutil.Process, request, *arguments) -> tuple[float, float, float, dict]:
    """Seconds, the server's CPU seconds, the megabytes that it added at its peak, and the answer."""
    memory, used = resident_megabytes(server.pid), sum(server.cpu_times()[:2])
    with PeakMemory(server.pid) as peak:
        seconds, answer = timed(lambda: request(*arguments))
    return seconds, sum(server.cpu_times()[:2]) - used, max(0.0, peak.megabytes - memory), answer


def shown(seconds: float, cpu: float, megabytes: float, *_: object) -> str:
    return f"{seconds:.2f} s, {cpu:.2f} CPU s, +{megabytes:.0f} MB"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.speed.assisted", description=__doc__)
    parser.add_argument("--rows", type=int, default=5_000_000, help="of the larger pool")
    sizes = (large := parser.parse_args().rows) // 10, large
    heading(f"An assisted fit of {MEASURED:,} rows with {len(HELPERS)} helpers")
    with noting_other_load(), workbench(postgres=False) as server, server:
        process = psutil.Process(server.process.pid)
        studies = {rows: measured_study(Calls(server), server.folder, rows) for rows in sizes}
        calls, costs = Calls(server), {rows: [] for rows in sizes}
        idle = resident_megabytes(process.pid)
        # A fit is kept by its options, so another level has it computed afresh.
        for turn in range(1 + TURNS):
            for rows, study in studies.items():
                costs[rows].append(
                    cost_of(process, calls.get, f"{study}/fit?estimator=assisted&level=0.9{turn}")
                )
        warm = {
            rows: [statistics.median(one[at] for one in costs[rows][1:]) for at in (0, 1)] for rows in sizes
        }
        for rows in sizes:
            first, *later = costs[rows]
            line(f"first fit, {rows:,} rows", shown(*first), first[3]["assistance"]["message"])
            line(
                f"warm fit, {rows:,} rows",
                shown(*warm[rows], max(one[2] for one in later)),
                f"median of {TURNS}",
            )
        wall, cpu = np.divide(warm[sizes[1]], warm[sizes[0]])
        line(
            "larger over smaller",
            f"{wall:.2f}; in CPU time {cpu:.2f}",
            verdict(max(wall, cpu) <= 2, "2 or less"),
        )
        added = max(one[2] for one in costs[large])
        line("most that one fit added", f"{added:.0f} MB", verdict(added < 500, "under 500 MB"))
        line("kept after all fits", f"{resident_megabytes(process.pid) - idle:.0f} MB")
        for rows, study in studies.items():
            line(
                f"assisted batch of 1,000, {rows:,} rows",
                shown(*cost_of(process, calls.draw, study, "assisted")),
            )


if __name__ == "__main__":
    main()
