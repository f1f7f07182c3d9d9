"""Registered Parquet on a real Dask cluster and without one, over HTTP.

python -m benchmarks.speed.cluster [--rows 5000000] [--postgres]
"""

import argparse
import os
import signal
import statistics
from pathlib import Path

from distributed import Client, LocalCluster

from benchmarks.speed import pool
from benchmarks.speed.calls import TOKEN, Calls, workbench
from benchmarks.speed.timing import heading, line, noting_other_load, timed, verdict
from tests.servers import Server

FILE_ROWS, WARM_DRAWS = 1_000_000, 7
WORKERS, WORKER_MEGABYTES = 2, 1000


def write_pool(folder: Path, rows: int) -> None:
    folder.mkdir()
    for number, start in enumerate(range(0, rows, FILE_ROWS)):
        part = pool.frame(pool.covariates(min(FILE_ROWS, rows - start), seed=number).astype("float32"))
        part.write_parquet(folder / f"part-{number:04}.parquet", compression="snappy", row_group_size=2**18)


def first_batch(calls: Calls, dataset_id: str, where: str) -> tuple[str, list[dict]]:
    seconds, study = timed(lambda: calls.piloted_study(dataset_id))
    line(f"{where}: study and pilot", f"{seconds:.1f} s")
    seconds, batch = timed(lambda: calls.draw(study))
    line(f"{where}: cold sample", f"{seconds:.1f} s")
    return study, batch["items"]


def compare(servers: dict[str, Server], dataset_id: str, cluster: LocalCluster) -> bool:
    """Whether both paths gave the same batches. They take turns, to share any drift."""
    calls = {where: Calls(server) for where, server in servers.items()}
    studies, batches, times = {}, {}, {where: [] for where in servers}
    for where in servers:
        studies[where], batches[where] = first_batch(calls[where], dataset_id, where)
    for where in [*servers] * WARM_DRAWS:
        seconds, batch = timed(lambda where=where: calls[where].draw(studies[where]))
        times[where].append(seconds)
        batches[where] += batch["items"]
    for where, taken in times.items():
        line(f"{where}: warm sample", f"{min(taken):.2f} s (median {statistics.median(taken):.2f})")
    ratio = min(times["Dask"]) / min(times["local"])
    line("Dask's warm sample, in the local time", f"{ratio:.2f}", verdict(ratio <= 2, "2 or less"))
    with Client(cluster, set_as_default=False) as client:
        os.kill(next(iter(client.run(os.getpid).values())), signal.SIGKILL)
    seconds, batch = timed(lambda: calls["Dask"].draw(studies["Dask"]))
    line("Dask: a sample just after a worker is killed", f"{seconds:.1f} s")
    return (
        batches["Dask"] + batch["items"] == batches["local"] + calls["local"].draw(studies["local"])["items"]
    )


def main(rows: int, postgres: bool) -> None:
    with noting_other_load(), workbench(postgres) as local:
        folder = local.folder
        write_pool(folder / "pool", rows)
        size = sum(file.stat().st_size for file in (folder / "pool").iterdir())
        heading(
            f"{rows:,} rows in {size / 1e9:.1f} GB of Parquet, on {'Postgres' if postgres else 'SQLite'}; "
            f"{WORKERS} workers of {WORKER_MEGABYTES} MB"
        )
        seconds, registered = timed(lambda: local.run("register", folder / "pool"))
        registered.check_returncode()
        line("register", f"{seconds:.1f} s")
        options = {
            "memory_limit": f"{WORKER_MEGABYTES}MB",
            "host": "127.0.0.1",
            "dashboard_address": "127.0.0.1:0",
            "local_directory": folder / "workers",
        }
        with LocalCluster(n_workers=WORKERS, threads_per_worker=1, **options) as cluster:
            settings = {"admin_token": TOKEN, "dask_scheduler": cluster.scheduler_address}
            # A cache folder of its own, so that neither path profits from the other.
            with local, Server(folder / "dask", local.database_url, **settings) as on_dask:
                same = compare({"Dask": on_dask, "local": local}, registered.stdout.strip(), cluster)
        line("the batches are the same on both paths", "yes" if same else "NO")
    raise SystemExit(not same)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=5_000_000)
    parser.add_argument("--postgres", action="store_true")
    main(**vars(parser.parse_args()))
