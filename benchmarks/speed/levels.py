"""What separation and the precision panel cost, in fits, as a category's levels grow.

python -m benchmarks.speed.levels [--postgres] [--levels 30 300]
"""

import argparse
import statistics

import numpy as np
import polars as pl

from benchmarks.speed.calls import Calls, workbench
from benchmarks.speed.timing import heading, line, noting_other_load, timed
from tests.servers import Server

MEASURED_PER_LEVEL, POOL_ROWS, ROUNDS, REPEATS = 20, 50_000, 5, 3


def table_of(levels: int, separated: bool) -> pl.DataFrame:
    """The first rows of each level hold both outcomes, unless it is among the tenth that are separated."""
    random = np.random.default_rng(0)
    turn, site = np.divmod(np.arange(POOL_ROWS), levels)
    dose = random.standard_normal(POOL_ROWS).round(4)
    y = np.where(turn < 4, turn % 2, random.logistic(size=POOL_ROWS) < dose)
    y[separated & (site % 10 == 5)] = 0
    return pl.DataFrame({"site": [f"s{at:04}" for at in site], "dose": dose, "y": y})


def measure(server: Server, levels: int, separated: bool) -> tuple[float, float, float]:
    """Seconds for a fit, for the study's first panel, and for a panel after one more measurement."""
    calls, table, measured = Calls(server), table_of(levels, separated), MEASURED_PER_LEVEL * levels
    study = calls.study_of(table, "logistic")

    def post(rows: range) -> None:
        values = [{"row_id": str(at + 1), "value": table["y"][at]} for at in rows]
        calls.post(f"{study}/measurements", {"measurements": values})

    def read(path: str) -> float:
        return timed(lambda: calls.send("GET", path))[0]

    # In rounds, so that the panel has earlier fits to show.
    for first in range(0, measured, measured // ROUNDS):
        post(range(first, first + measured // ROUNDS))
    codes = {warning["code"] for warning in calls.get(f"{study}/fit")["warnings"]}
    if ("separation" in codes) != separated:
        raise RuntimeError(f"The study is not what it is meant to be: {codes}")
    panel = f"{study.removeprefix('/v1')}/precision"
    first_panel, fits, panels = read(panel), [], []
    for row in range(measured, measured + REPEATS):
        post(range(row, row + 1))
        fits.append(read(f"{study}/fit"))
        panels.append(read(panel))
    return statistics.median(fits), first_panel, statistics.median(panels)


def main(postgres: bool, levels: list[int]) -> None:
    heading(f"Separation and the precision panel, on {'Postgres' if postgres else 'SQLite'}")
    with noting_other_load(), workbench(postgres) as server, server:
        measure(server, 10, separated=True)  # Loads what a process loads once.
        for count in levels:
            plain, separated = measure(server, count, False), measure(server, count, True)
            line(f"{count} levels: a fit", f"{plain[0]:.2f} s")
            line("a separated fit", f"{separated[0]:.2f} s", f"{separated[0] / plain[0]:.1f} fits")
            for name, (fit, first, later) in {"": plain, ", separated": separated}.items():
                line(f"the first panel{name}", f"{first:.2f} s", f"{first / fit:.1f} of that study's fits")
                line(f"a later panel{name}", f"{later:.2f} s", f"{later / fit:.1f} of that study's fits")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--postgres", action="store_true")
    parser.add_argument("--levels", type=int, nargs="+", default=[30, 300])
    main(**vars(parser.parse_args()))
