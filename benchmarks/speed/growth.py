"""How the default path's cost grows with things that should not matter. Times are the server's CPU time.

python -m benchmarks.speed.growth [pool] [appends] [columns] [questions] [--rows 5000000] [--postgres]
"""

import argparse
import statistics
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import polars as pl
import psutil

from benchmarks.speed import pool
from benchmarks.speed.calls import Calls, workbench
from benchmarks.speed.timing import heading, line, noting_other_load, resident_megabytes, verdict
from tests.servers import Server

AUC = {"kind": "auc", "prediction": pool.NAMES[0]}


class Bench:
    def __init__(self, server: Server) -> None:
        self.server, self.calls, self.process = server, Calls(server), psutil.Process(server.process.pid)

    def cost(self, work: Callable[[], Any]) -> float:
        before = sum(self.process.cpu_times()[:2])
        work()
        return sum(self.process.cpu_times()[:2]) - before

    def upload(self, table: pl.DataFrame) -> str:
        table.write_csv(file := self.server.folder / "pool.csv")
        return self.calls.upload(file)

    def study(self, dataset_id: str, measured: int, **plan: Any) -> str:
        # A batch leaves out a column that a question judges, and the synthetic lab needs them all.
        plan |= {"dataset_id": dataset_id} | ({"shown_columns": pool.NAMES} if "questions" in plan else {})
        study = "/v1/studies/" + self.calls.post("/v1/studies", plan)["id"]
        self.measure(study, self.draw(study, measured))
        return study

    def draw(self, study: str, size: int) -> Any:
        return self.calls.post(f"{study}/batches", {"size": size, "seed": 1})

    def measure(self, study: str, batch: Any) -> None:
        self.calls.post(f"{study}/measurements", {"measurements": pool.measured(batch["items"])})

    def page(self, study: str, part: str) -> None:
        self.calls.send("GET", f"{study.removeprefix('/v1')}/{part}")


def with_the_pool(bench: Bench, rows: int) -> None:
    datasets = [bench.upload(pool.frame(pool.covariates(size))) for size in (rows // 10, rows)]
    plans = {
        "An assisted batch": {"family": "logistic"},
        "An aimed batch": {"measures": "yes_no", "questions": [AUC]},
    }
    for name, plan in plans.items():
        costs = []
        for study in (bench.study(one, pool.PILOT, **plan) for one in datasets):
            each, drawn = [], list[Any]()
            # The first prepares the pool.
            for _ in range(4):
                each.append(bench.cost(lambda: drawn.append(bench.draw(study, pool.BATCH))))  # noqa: B023
                bench.measure(study, drawn[-1])
            costs.append(statistics.median(each[1:]))
        ratio = costs[1] / costs[0]
        line(
            f"{name} from {rows:,} rows, in that from a tenth",
            f"{ratio:.2f} ({costs[1]:.2f} s)",
            verdict(ratio <= 2, "2"),
        )


def with_appends(bench: Bench, rows: int) -> None:
    costs = []
    for seed, appends in enumerate((0, 0, 30)):
        dataset_id = bench.upload(pool.frame(pool.covariates(100_000, seed)))
        study = bench.study(dataset_id, pool.PILOT, family="logistic")
        for number in range(appends):
            more = pool.frame(pool.covariates(200, 10 + number)).write_csv().encode()
            bench.calls.send("POST", f"/v1/datasets/{dataset_id}/rows", more)
        costs.append(bench.cost(partial(bench.page, study, "precision")))
    # The first only warms the server.
    ratio = costs[2] / costs[1]
    line(
        "The precision panel after 30 appends, in that after none",
        f"{ratio:.2f} ({costs[2]:.2f} s)",
        verdict(ratio <= 2, "2"),
    )


def with_unused_columns(bench: Bench, rows: int) -> None:
    letters = np.random.default_rng(0).integers(97, 123, (20_000, 20_000), dtype=np.uint8)
    table = pool.frame(pool.covariates(20_000)).with_columns(
        text=pl.Series([row.tobytes().decode() for row in letters])
    )
    study = bench.study(bench.upload(table), 200, family="logistic")
    bench.measure(study, bench.draw(study, 200))
    before = resident_megabytes(bench.process.pid)
    bench.page(study, "precision")
    bench.calls.send("GET", f"{study}/report")
    line(
        "Memory that the panel and the report add, beside 400 MB of text",
        f"{resident_megabytes(bench.process.pid) - before:.0f} MB",
    )


def with_questions(bench: Bench, rows: int) -> None:
    table = pool.frame(pool.covariates(100_000))
    groups = {
        f"group{at}": pl.Series(np.random.default_rng(at).choice(list("abc"), 100_000)) for at in range(5)
    }
    asked = [
        *({"kind": "mean", "by": name} for name in groups),
        *(AUC | {"prediction": name} for name in pool.NAMES[:5]),
    ]
    asked = [one | {"name": f"q{at}"} for at, one in enumerate(asked)]
    study = bench.study(bench.upload(table.with_columns(**groups)), 5000, measures="yes_no", questions=asked)
    for _ in range(2):
        bench.measure(study, bench.draw(study, 50))
        costs = [
            bench.cost(partial(bench.calls.get, f"{study}/questions/{one['name']}/answer")) for one in asked
        ]
    ratio = sum(costs) / costs[0]
    line(
        "Ten questions at 5,000 measured rows, in one",
        f"{ratio:.2f} ({sum(costs):.2f} s)",
        verdict(ratio <= 3, "3"),
    )


PARTS = {
    "pool": with_the_pool,
    "appends": with_appends,
    "columns": with_unused_columns,
    "questions": with_questions,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(PARTS))
    parser.add_argument("--rows", type=int, default=5_000_000)
    parser.add_argument("--postgres", action="store_true")
    options = parser.parse_args()
    with noting_other_load():
        heading(f"Growth, on {'Postgres' if options.postgres else 'SQLite'}")
        for part in options.parts:
            with workbench(options.postgres) as server, server:
                PARTS[part](Bench(server), options.rows)
