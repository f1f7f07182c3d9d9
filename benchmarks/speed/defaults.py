"""What a user waits for with nothing set, from a file to the batches and fits of a large pool.

python -m benchmarks.speed.defaults [--rows 5000000] [--postgres]
"""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any

import psutil

from benchmarks.speed import pool
from benchmarks.speed.calls import Calls, workbench
from benchmarks.speed.timing import heading, line, noting_other_load, timed

SIZES = pool.PILOT, pool.BATCH, pool.BATCH, pool.BATCH


def step(server: psutil.Process, name: str, request: Callable[..., Any], *arguments: object) -> Any:
    """The server's CPU time is shown too, since it depends less on what else the machine is doing."""
    used = sum(server.cpu_times()[:2])
    seconds, answer = timed(partial(request, *arguments))
    line(name, f"{seconds:.2f} s", f"{sum(server.cpu_times()[:2]) - used:.2f} CPU s")
    return answer


def main(rows: int, postgres: bool) -> None:
    with noting_other_load(), workbench(postgres) as server, server:
        pool.frame(pool.covariates(rows)).write_csv(file := server.folder / "pool.csv")
        heading(f"{rows:,} rows with nothing set, on {'Postgres' if postgres else 'SQLite'}")
        calls, process = Calls(server), psutil.Process(server.process.pid)
        dataset_id = step(process, "upload", calls.upload, file)
        plan = {"dataset_id": dataset_id, "family": "logistic"}
        study = "/v1/studies/" + step(process, "study", calls.post, "/v1/studies", plan)["id"]
        for number, size in enumerate(SIZES, 1):
            request = {"size": size, "seed": number}
            batch = step(process, f"batch {number}", calls.post, f"{study}/batches", request)
            calls.post(f"{study}/measurements", {"measurements": pool.measured(batch["items"])})
            step(process, f"fit {number}", calls.get, f"{study}/fit")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=5_000_000)
    parser.add_argument("--postgres", action="store_true")
    main(**vars(parser.parse_args()))
