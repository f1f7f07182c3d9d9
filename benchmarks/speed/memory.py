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


def many_terms(calls: Calls) -> dict[str, Ask]:
    study = calls.study_of(pool.with_levels(100_000, 999), "linear", 8000)
    table = f"{study}/tables/covariance"
    return {
        "different forecasts at 1,000 terms": lambda calls, n: calls.get(f"{study}/forecast?more={1000 + n}"),
        "their covariance table": lambda calls, _: len(calls.send("GET", f"{table}.json")),
    }


def wide_studies(calls: Calls, count: int) -> list[str]:
    """On one dataset. The first has all the terms that a model may have, and the others two covariates."""
    table = numbers(25_000, 1000).drop("y")
    dataset = json.loads(calls.send("POST", "/v1/datasets", table.write_csv().encode()))["id"]
    plans = [{"covariates": table.columns[: 2 if number else 999]} for number in range(count)]
    return [calls.new_study(dataset, "linear", **plan) for plan in plans]


def pilot(calls: Calls, study: str) -> bytes:
    """With a key, as the client sends it."""
    body = json.dumps({"kind": "pilot", "size": 20_000}).encode()
    return calls.send("POST", f"{study}/batches", body, **{"Idempotency-Key": study})


def pilots(calls: Calls) -> dict[str, Ask]:
    studies = wide_studies(calls, AT_ONCE)
    return {"pilots of 20,000 rows on 1,000 columns": lambda calls, n: len(pilot(calls, studies[n]))}


def wide_batch(calls: Calls) -> str:
    (study,) = wide_studies(calls, 1)
    pilot(calls, study)
    return "/batches/" + calls.get(f"{study}/batches")["items"][0]["id"]


def reading(path: str) -> Ask:
    return lambda calls, _: len(calls.send("GET", path))


def batches(calls: Calls) -> dict[str, Ask]:
    batch = wide_batch(calls)
    return {"the page of such a pilot": reading(batch), "all of it as JSON": reading(f"/v1{batch}")}


def worksheets(calls: Calls) -> dict[str, Ask]:
    path = f"/v1{wide_batch(calls)}/worksheet?format="
    return {f"its worksheet as {format}": reading(path + format) for format in ("csv", "xlsx")}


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


KINDS = {
    kind.__name__: kind
    for kind in (forecasts, pilots, batches, measurements, predictions, many_terms, worksheets)
}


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
    with noting_other_load():
        for kind in only:
            with workbench(postgres) as server:
                with server:
                    asks = KINDS[kind](Calls(server))
                for name, ask in asks.items():
                    measure(server, name, ask, seconds)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--postgres", action="store_true")
    parser.add_argument("--seconds", type=float, default=math.inf, help="Then stop waiting for the rest.")
    parser.add_argument("--only", nargs="+", choices=KINDS, default=list(KINDS))
    main(**vars(parser.parse_args()))
