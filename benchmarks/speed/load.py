"""How long a post takes while the server is busy with fits, an upload and draws.

python -m benchmarks.speed.load [--postgres]
"""

import argparse
import itertools
import multiprocessing
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

from benchmarks.speed import pool
from benchmarks.speed.calls import Calls, workbench
from benchmarks.speed.timing import heading, line, noting_other_load, timed, verdict

READERS, LEVELS, MEASURED = 60, 300, 3000
POOL_ROWS = 500_000
QUIET_POSTS, PAUSE_SECONDS = 100, 0.05


def crowd(url: str, slow: str, large: str, file: Path, seconds: float) -> dict[str, int]:
    """Each client asks again as soon as it is answered. Gives how often each kind was."""
    end, methods = time.monotonic() + seconds, itertools.cycle(["sample", "design"])

    def repeat(ask: Callable[[Calls], object]) -> int:
        calls, answers = Calls(url), 0
        while time.monotonic() < end:
            ask(calls)
            answers += 1
        return answers

    with ThreadPoolExecutor(READERS + 2) as threads:
        uploads = threads.submit(repeat, lambda calls: calls.upload(file))
        draws = threads.submit(repeat, lambda calls: calls.draw(large, next(methods)))
        fits = sum(threads.map(repeat, [lambda calls: calls.send("GET", f"{slow}/fit")] * READERS))
        return {"fits read": fits, "uploads": uploads.result(), "draws": draws.result()}


def main(postgres: bool, seconds: float) -> None:
    # The crowd has a process of its own, or its threads would hold up the client that is timed.
    apart = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
    with noting_other_load(), workbench(postgres) as server, server, apart:
        heading(
            f"{READERS} readers of a slow fit, uploads and draws, on {'Postgres' if postgres else 'SQLite'}"
        )
        calls, file, table = Calls(server), server.folder / "pool.csv", pool.with_levels(20_000, LEVELS)
        pool.frame(pool.covariates(POOL_ROWS)).write_csv(file)
        large, slow = calls.piloted_study(calls.upload(file)), calls.study_of(table, "logistic", MEASURED)
        line(f"one fit of {LEVELS} levels", f"{timed(lambda: calls.send('GET', f'{slow}/fit'))[0]:.2f} s")
        numbers = itertools.count()

        def post() -> float:
            """To the study that is being read, so that each fit is out of date when it ends."""
            time.sleep(PAUSE_SECONDS)
            at = next(numbers)
            sent = {"measurements": [{"row_id": str(at + 1), "value": table["y"][at]}]}
            return timed(lambda: calls.post(f"{slow}/measurements", sent))[0]

        quiet = statistics.median(post() for _ in range(QUIET_POSTS))
        apart.submit(timed, int).result()
        running, posts, checks = apart.submit(crowd, server.url, slow, large, file, seconds), [], []
        while not running.done():
            posts.append(post())
            checks.append(timed(lambda: calls.get("/healthz"))[0])
        line("the load", ", ".join(f"{count:,} {kind}" for kind, count in running.result().items()))
        line("a quiet post", f"{quiet * 1000:.1f} ms", f"the median of {QUIET_POSTS}")
        line("a post under load", f"{statistics.median(posts) * 1000:.0f} ms", f"the median of {len(posts)}")
        ratio = max(posts) / quiet
        line(
            "the slowest",
            f"{max(posts) * 1000:.0f} ms: {ratio:.0f} quiet ones",
            verdict(ratio <= 30, "30 or less"),
        )
        line("the slowest /healthz", f"{max(checks) * 1000:.0f} ms", f"of {len(checks)}, all answered")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--postgres", action="store_true")
    parser.add_argument("--seconds", type=float, default=20)
    main(**vars(parser.parse_args()))
