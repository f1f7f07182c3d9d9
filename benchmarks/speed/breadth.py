"""What grows with many studies, many responses or many columns: a scrape of /metrics, and a worksheet.

python -m benchmarks.speed.breadth [--studies 300] [--rows 20000] [--postgres]
"""

import argparse
import io
import json
import time
from collections.abc import Callable

import psutil

from benchmarks.speed.calls import Calls, workbench
from benchmarks.speed.memory import numbers
from benchmarks.speed.timing import heading, line, noting_other_load, timed, verdict
from tests.servers import Server

RESPONSES, COLUMNS, MEASURED = 20, 1000, 40


def scrapes(server: Server, count: int) -> None:
    calls, table = Calls(server), numbers(500, 3)
    dataset = json.loads(calls.send("POST", "/v1/datasets", table.drop("y").write_csv().encode()))["id"]
    for number in range(count):
        study = calls.new_study(dataset, "linear", "assisted", questions=[{"kind": "mean"}])
        names = ["value", *(f"r{at}" for at in range(1, RESPONSES) if number == count - 1)]
        for name in names[1:]:
            calls.post(f"{study}/responses", {"name": name, "family": "linear"})
        items = calls.post(f"{study}/batches", {"kind": "pilot", "size": MEASURED + 1, "seed": 0})["items"]
        values = [
            {"row_id": one["row_id"], "response": name, "value": table["y"][int(one["row_id"]) - 1]}
            for one in items
            for name in names
        ]
        calls.post(f"{study}/measurements", {"measurements": values[len(names) :]})

    def scrape(name: str) -> None:
        seconds, text = timed(lambda: calls.send("GET", "/metrics"))
        line(name, f"{seconds:.2f} s", f"{text.count(b'fewlabels_figures_revision{')} studies with figures")

    def refreshed() -> None:
        while calls.send("GET", "/metrics").count(b"fewlabels_figures_revision{") < count:
            time.sleep(2)

    scrape(f"the first scrape of {count} studies")
    line("until each has figures", f"{timed(refreshed)[0]:.0f} s")
    scrape("a later scrape")
    calls.post(f"{study}/measurements", {"measurements": values[: len(names)]})
    scrape(f"a scrape after a post of {RESPONSES} responses")


def worksheet(server: Server, rows: int) -> None:
    calls, table = Calls(server), numbers(rows + 100, COLUMNS).drop("y")
    dataset = json.loads(calls.send("POST", "/v1/datasets", table.write_csv().encode()))["id"]
    study = calls.new_study(dataset, "linear", covariates=table.columns[:2])
    calls.send("POST", f"{study}/batches", json.dumps({"kind": "pilot", "size": rows}).encode())
    path = f"/v1/batches/{calls.get(f'{study}/batches')['items'][0]['id']}/worksheet?format=csv"

    def cost(process: psutil.Process, work: Callable[[], object]) -> tuple[float, float]:
        used = sum(process.cpu_times()[:2])
        return timed(work)[0], sum(process.cpu_times()[:2]) - used

    turns = [
        cost(psutil.Process(server.process.pid), lambda: calls.send("GET", path))
        + cost(psutil.Process(), lambda: table[:rows].write_csv(io.BytesIO()))
        for _ in range(3)
    ]
    waited, cpu, its_wait, its_cpu = map(min, zip(*turns, strict=True))
    for name, ours, theirs in (("waited", waited, its_wait), ("CPU time", cpu, its_cpu)):
        against = f"{ours / theirs:.1f} times Polars; {verdict(ours <= 5 * theirs, '5 or less')}"
        line(f"a worksheet of {rows:,} rows and {COLUMNS:,} columns, {name}", f"{ours:.2f} s", against)


def main(studies: int, rows: int, postgres: bool) -> None:
    heading(f"On {'Postgres' if postgres else 'SQLite'}")
    with noting_other_load():
        for measure, size in ((worksheet, rows), (scrapes, studies)):
            if size:
                with workbench(postgres) as server, server:
                    measure(server, size)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--studies", type=int, default=300, help="0 leaves the scrapes out")
    parser.add_argument("--rows", type=int, default=20_000, help="0 leaves the worksheet out")
    parser.add_argument("--postgres", action="store_true")
    main(**vars(parser.parse_args()))
