"""The server's peak memory under the largest requests, twenty at once. Each kind has a new process.

python -m benchmarks.speed.memory [--postgres] [--seconds 30] [--only forecasts]
"""

import argparse
import json
import math
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed

import numpy as np
import polars as pl

from benchmarks.speed import pool
from benchmarks.speed.calls import Calls, Refused, workbench
from benchmarks.speed.timing import PeakMemory, heading, line, noting_other_load, verdict
from tests.servers import Server

# Given a client and the request's number.
Ask = Callable[[Calls, int], object]
AT_ONCE, FEWEST_ANSWERS, MOST_MEGABYTES = 20, 2, 1000


def numbers(rows: int, columns: int) -> pl.DataFrame:
    x = np.random.default_rng(0).standard_normal((rows, columns + 1)).round(4)
    return pl.DataFrame(x, schema=["y", *(f"x{at}" for at in range(columns))])


def forecasts(calls: Calls) -> dict[str, Ask]:
    study = calls.study_of(pool.with_levels(100_000, 300), "logistic", 6000)
    return {
        "different forecasts at 301 terms": lambda calls, n: calls.get(f"{study}/forecast?more={1000 + n}")
    }


def wide_batches(calls: Calls) -> dict[str, Ask]:
    study = calls.study_of(numbers(25_000, 1000), "linear", covariates=["x0", "x1"])

    def pilot(calls: Calls, size: int) -> bytes:
        return calls.send("POST", f"{study}/batches", json.dumps({"kind": "pilot", "size": size}).encode())

    batch = json.loads(pilot(calls, 4000))["id"]
    return {
        "a pilot of 20,000 on 1,000 columns": lambda calls, _: pilot(calls, 20_000),
        "the largest allowed: 4,000 on 1,000 columns": lambda calls, _: len(pilot(calls, 4000)),
        "its page": lambda calls, _: calls.send("GET", f"/batches/{batch}"),
    }


def measurements(calls: Calls) -> dict[str, Ask]:
    table = numbers(300_000, 18)
    study = calls.study_of(table, "linear")
    sent = [{"row_id": str(at), "value": value} for at, value in enumerate(table["y"], start=1)]
    body = json.dumps({"measurements": sent}).encode()
    return {"300,000 measurements": lambda calls, _: calls.send("POST", f"{study}/measurements", body)}


def predictions(calls: Calls) -> dict[str, Ask]:
    study = calls.study_of(pool.with_levels(100_000, 300), "linear", 3000)
    body = json.dumps({"row_ids": [str(at + 1) for at in range(100_000)]}).encode()
    path = f"{study}/predictions"
    return {"100,000 predictions at 301 terms": lambda calls, _: len(calls.send("POST", path, body))}


KINDS = {kind.__name__: kind for kind in (forecasts, wide_batches, measurements, predictions)}


def measure(server: Server, name: str, ask: Ask, seconds: float) -> None:
    """Large requests are taken one by one, so the peak is reached long before the last has been."""

    def outcome(number: int) -> str:
        try:
            ask(Calls(server), number)
        except Refused as refusal:
            return refusal.code
        return "done"

    outcomes: Counter[str] = Counter()
    with ThreadPoolExecutor(AT_ONCE) as threads, server:
        start = time.monotonic()
        with PeakMemory(server.process.pid) as peak:
            for answered in as_completed([threads.submit(outcome, number) for number in range(AT_ONCE)]):
                outcomes[answered.result()] += 1
                if outcomes.total() >= FEWEST_ANSWERS and time.monotonic() > start + seconds:
                    break
        told = ", ".join(f"{count} {code}" for code, count in outcomes.items())
        met = verdict(peak.megabytes < MOST_MEGABYTES, "under 1 GB")
        line(name, f"{peak.megabytes:.0f} MB ({told} in {time.monotonic() - start:.0f} s)", met)
        server.kill()


def main(postgres: bool, seconds: float, only: list[str]) -> None:
    heading(f"Peak memory with {AT_ONCE} requests at once, on {'Postgres' if postgres else 'SQLite'}")
    with noting_other_load(), workbench(postgres) as server:
        with server:
            asks = {name: ask for kind in only for name, ask in KINDS[kind](Calls(server)).items()}
        for name, ask in asks.items():
            measure(server, name, ask, seconds)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--postgres", action="store_true")
    parser.add_argument("--seconds", type=float, default=math.inf, help="Then stop waiting for the rest.")
    parser.add_argument("--only", nargs="+", choices=KINDS, default=list(KINDS))
    main(**vars(parser.parse_args()))
