"""The real server over HTTP, beside its baselines, in one run.

python -m benchmarks.speed [--rows 5000000] [--postgres]
"""

import argparse
import os
import statistics
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from benchmarks.speed import baselines, floors, pool, posting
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
from tests.servers import Server

WARM_DRAWS, DESIGNS = 7, 3
NUMPY, NEEDS, SKLEARN, POLARS = (
    "plain NumPy",
    "NeEDS4BigDataPy",
    "scikit-learn on all rows",
    "polars.read_csv",
)
# A new measurement makes the draw fit again.
AFTER_A_POST, BESIDE_POSTS = "warm sample after a post", "plain NumPy beside those"


@dataclass
class Loop:
    study: str
    pending: list[dict]
    # Every time taken, by step or baseline.
    seconds: dict[str, list[float]]

    def best(self, name: str) -> float:
        return min(self.seconds[name])

    def shown(self, name: str) -> str:
        times = self.seconds[name]
        return f"{min(times):.3g} s" + (f" (median {statistics.median(times):.3g})" if len(times) > 1 else "")

    def time(self, name: str, work: Callable[..., Any], *arguments: object) -> Any:
        took, result = timed(partial(work, *arguments))
        self.seconds.setdefault(name, []).append(took)
        return result


def time_loops(
    calls: Calls, file: Path, small_file: Path, rivals: dict[str, Callable[[], object]]
) -> tuple[Loop, Loop]:
    """Rivals and both pools take turns, since a shared machine's speed drifts. No batch is cancelled."""
    whole, tenth = Loop("", [], {}), Loop("", [], {})
    for loop, its_file in ((tenth, small_file), (whole, file)):
        whole.time(POLARS, rivals[POLARS])
        dataset_id = loop.time("upload", calls.upload, its_file)
        loop.study = loop.time("study and pilot", calls.piloted_study, dataset_id)
        loop.time("cold sample", calls.draw, loop.study)
    whole.time(POLARS, rivals[POLARS])
    for turn in range(WARM_DRAWS):
        whole.time(NUMPY, rivals[NUMPY])
        whole.time(NEEDS, rivals[NEEDS])
        # The first draw after a rival finds the processor's caches cold.
        for loop in (whole, tenth) if turn % 2 else (tenth, whole):
            loop.pending += loop.time("warm sample", calls.draw, loop.study)["items"]
    for loop in (tenth, whole) * DESIGNS:
        loop.time("design", calls.draw, loop.study, "design")
    for _ in range(WARM_DRAWS):
        whole.time(BESIDE_POSTS, rivals[NUMPY])
        measurements = pool.measured([whole.pending.pop()])
        calls.post(f"{whole.study}/measurements", {"measurements": measurements})
        whole.time(AFTER_A_POST, calls.draw, whole.study)
    whole.time(SKLEARN, rivals[SKLEARN])
    return whole, tenth


def report_loop(whole: Loop, tenth: Loop) -> None:
    def times(step: str, baseline: str) -> str:
        return f"{whole.best(step) / whole.best(baseline):.1f} times {baseline}"

    faster = [
        f"{whole.best(name) / whole.best('warm sample'):.1f} times faster than {name}"
        for name in (NUMPY, NEEDS, SKLEARN)
    ]
    against = {
        "upload": [times("upload", POLARS)],
        "cold sample": [times("cold sample", NUMPY)],
        "warm sample": faster,
        "design": [times("design", NUMPY)],
    }
    for step in tenth.seconds:
        growth = f"{whole.best(step) / tenth.best(step):.1f} times a tenth of the rows"
        line(step, whole.shown(step), "; ".join([*against.get(step, []), growth]))
    speed, growth = (
        whole.best(NUMPY) / whole.best("warm sample"),
        whole.best("warm sample") / tenth.best("warm sample"),
    )
    line("warm sample, in NumPy's speed", f"{speed:.1f}", verdict(speed >= 8, "8 or more"))
    line("warm sample, in the time of a tenth", f"{growth:.2f}", verdict(growth <= 1.5, "1.5 or less"))
    after = whole.best(BESIDE_POSTS) / whole.best(AFTER_A_POST)
    line(AFTER_A_POST, whole.shown(AFTER_A_POST), f"{after:.1f} times faster than {NUMPY}")
    first = sum(map(whole.best, ("upload", "study and pilot", "cold sample")))
    ratio = first / (whole.best(POLARS) + whole.best(NUMPY))
    line(
        "file to first batch, in read_csv plus NumPy",
        f"{ratio:.1f} ({first:.1f} s)",
        verdict(ratio <= 5, "5 or less"),
    )


def report_rivals(whole: Loop, rivals: dict[str, Callable[[], object]]) -> None:
    for name, work in rivals.items():
        before = resident_megabytes(os.getpid())
        with PeakMemory(os.getpid()) as peak:
            work()
        line(name, whole.shown(name), f"adds {max(0, peak.megabytes - before):,.0f} MB")


def report_posts(server: Server, whole: Loop, tenth: Loop, y: np.ndarray) -> None:
    study, queue = whole.study, iter(pool.measured(whole.pending))
    # Sent as replicates, since a row picked at random may have a value already.
    picked = np.random.default_rng(2).permutation(len(y))
    by_hand = ({"row_id": str(at + 1), "value": y[at], "mode": "replicate"} for at in picked)
    with posting.bare_server(server) as bare:
        for name, path, measurements in (
            ("issued rows, a tenth of the pool", tenth.study, iter(pool.measured(tenth.pending))),
            ("issued rows", study, queue),
            ("rows of no batch", study, by_hand),
        ):
            ours, theirs = posting.post_rates(server, bare, path, measurements)
            line(
                f"single posts: {name}",
                f"{ours:.0f} a second",
                f"{ours / theirs:.2f} of a bare route's {theirs:.0f}",
            )

    calls = Calls(server)
    first, *others = (timed(lambda: calls.get(f"{study}/fit"))[0] for _ in range(20))
    again = statistics.median(others)
    line("an unchanged fit", f"{again * 1000:.1f} ms", f"{first / again:.0f} times faster than a new one")


def main(rows: int, postgres: bool) -> None:
    with noting_other_load(), workbench(postgres) as server, server:
        folder = server.folder
        x = pool.covariates(rows)
        y = pool.responses(x)
        file, small_file = folder / "whole.csv", folder / "tenth.csv"
        pool.frame(x).write_csv(file)
        pool.frame(x[: rows // 10]).write_csv(small_file)
        os.sync()
        x = np.column_stack([np.ones(rows), x])
        beta = baselines.full_fit(x[: pool.PILOT], y[: pool.PILOT])
        rivals = {
            NUMPY: lambda: baselines.plain_numpy(x, beta),
            NEEDS: lambda: baselines.needs4bigdata(x, y),
            SKLEARN: lambda: baselines.full_fit(x, y),
            POLARS: lambda: pl.read_csv(file).height,
        }
        database = "Postgres" if postgres else "SQLite"
        heading(f"{rows:,} rows ({file.stat().st_size / 1e6:.0f} MB of CSV), on {database}")
        with PeakMemory(server.process.pid) as peak:
            whole, tenth = time_loops(Calls(server), file, small_file, rivals)
        report_rivals(whole, rivals)
        report_loop(whole, tenth)
        line("the server's peak memory", f"{peak.megabytes:.0f} MB", "apart from mapped cache files")
        floors.report_batch_floors(server, whole.best(NUMPY))
        floors.report_sending(server, file, whole.best(POLARS) + whole.best(NUMPY))
        report_posts(server, whole, tenth, y)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=5_000_000)
    parser.add_argument("--postgres", action="store_true")
    main(**vars(parser.parse_args()))
