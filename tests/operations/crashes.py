"""kill -9 a two-worker server at random moments of uploads, draws and posts, and check what is left.

python -m tests.operations.crashes [TIMES]
"""

import random
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import httpx
from sqlalchemy import func, select

from fewlabels.store.database import Database
from fewlabels.store.schema import blobs, chunks
from tests.lab import Lab, LabStudy, ids_of
from tests.postgres import Postgres
from tests.servers import Server, wait_until

UPLOAD_ROWS, POOL_ROWS, BATCH_ROWS, POST_ROWS = 200_000, 200_000, 40, 3
UPLOAD = "".join(["x\n", *(f"{n}.5\n" for n in range(UPLOAD_ROWS))]).encode()


class Acknowledged:
    def __init__(self):
        self.datasets, self.batches, self.values = set(), {}, {}
        # Each post that was sent, answered or not.
        self.posts = []


def upload(study, known):
    known.datasets.add(study.lab.upload(UPLOAD)["id"])


def draw(study, known):
    batch = study.draw("optimal", BATCH_ROWS)
    known.batches[batch["id"]] = ids_of(batch)


def post(study, known):
    row_ids = [f"r{len(known.posts) * POST_ROWS + n}" for n in range(POST_ROWS)]
    known.posts.append(row_ids)
    study.measure(row_ids)
    known.values |= {row_id: study.truth[row_id] for row_id in row_ids}


def until_killed(server, shared, known, action):
    with server.client() as http, suppress(httpx.TransportError):
        for _ in range(10_000):
            action(LabStudy(Lab(http), shared.body, shared.truth), known)


def everything(lab, path):
    page = {"next": f"{path}?limit=5000"}
    while page["next"]:
        page = lab.get(page["next"])
        yield from page["items"]


def check(study, known):
    lab = study.lab
    stored = {one["row_id"]: one["value"] for one in everything(lab, f"{study.path}/measurements")}
    assert known.values.items() <= stored.items(), "An acknowledged measurement is lost"
    assert all(sum(one in stored for one in sent) in (0, POST_ROWS) for sent in known.posts), "Half a post"

    sizes = {batch["id"]: batch["size"] for batch in everything(lab, f"{study.path}/batches")}
    assert known.batches.keys() <= sizes.keys() and set(sizes.values()) <= {BATCH_ROWS}, "Half a batch"
    assert set(Counter(one for batch in known.batches.values() for one in batch).values()) <= {1}

    uploaded = {dataset["id"] for dataset in everything(lab, "/v1/datasets")} - {study.body["dataset_id"]}
    assert known.datasets <= uploaded, "An acknowledged dataset is lost"
    for dataset_id in uploaded:
        page = lab.get(f"/v1/datasets/{dataset_id}/rows", offset=UPLOAD_ROWS - 1)
        assert [row["covariates"]["x"] for row in page["items"]] == [UPLOAD_ROWS - 0.5], "Half a dataset"
        assert lab.http.delete(f"/v1/datasets/{dataset_id}").status_code == 204
    known.datasets.clear()


def is_swept(database):
    with database.read() as connection:
        return (
            len({connection.scalar(select(func.count()).select_from(table)) for table in (blobs, chunks)})
            == 1
        )


def crash(folder, database_url, times, seed=0):
    """The number of measurements and of batches that were acknowledged, all of which survived."""
    known, moments = Acknowledged(), random.Random(seed)
    with Server(folder, database_url, workers=2, stale_seconds=3) as server, server.client() as http:
        study = Lab(http).synthetic_study(rows=POOL_ROWS)
        for _ in range(times):
            progress = len(known.values), len(known.batches)
            with ThreadPoolExecutor(3) as threads:
                clients = [
                    threads.submit(until_killed, server, study, known, one) for one in (upload, draw, post)
                ]
                try:
                    wait_until(
                        lambda before=progress: (
                            len(known.values) > before[0] and len(known.batches) > before[1]
                        )
                    )
                    time.sleep(moments.uniform(0, 0.7))
                finally:
                    server.kill()
            for client in clients:
                client.result()
            server.start()
            check(study, known)
        database = Database(server.database_url)
        wait_until(lambda: is_swept(database))
        database.close()
    return len(known.values), len(known.batches)


if __name__ == "__main__":
    times = int(sys.argv[1]) if len(sys.argv) > 1 else 50
    with Postgres() as postgres:
        for name, url in (("SQLite", None), ("Postgres", postgres.new_database())):
            with tempfile.TemporaryDirectory() as folder:
                values, batches = crash(folder, url, times)
            print(
                f"{name}: {times} kills; all {values:,} measurements and {batches:,} batches survived.",
                flush=True,
            )
