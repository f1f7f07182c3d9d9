"""A real scheduler, two worker processes and an S3 server, all on loopback."""

import io
import os
import signal
import socket
import subprocess
import sys
from contextlib import closing
from dataclasses import replace

import boto3
import numpy as np
import pyarrow.parquet as pq
import pytest
from distributed import Client, LocalCluster
from moto.server import ThreadedMotoServer

from fewlabels.chunks import cluster as cluster_module
from fewlabels.chunks.source import Source
from fewlabels.chunks.workspace import Workspace
from fewlabels.errors import PoolError
from fewlabels.questions.kinds import KINDS
from fewlabels.replay.lab import Lab
from fewlabels.sampling import distinct_rows
from fewlabels.sampling.draw import draw
from fewlabels.sampling.passes import capped
from fewlabels.sampling.request import DrawRequest
from tests.sampling.studies import WORKSPACE, number_table, registered_study
from tests.servers import free_port

pytestmark = pytest.mark.xdist_group("cluster")


def part(number, rows=3000):
    random = np.random.default_rng(number)
    row_ids = [f"{number}-{row}" for row in range(rows)]
    return number_table(random.normal(size=(rows, 3)), site=random.choice(["a", "b", "c"], rows), id=row_ids)


@pytest.fixture(scope="module")
def s3():
    server = ThreadedMotoServer("127.0.0.1", port=0, verbose=False)
    server.start()
    endpoint = f"http://127.0.0.1:{server.get_host_and_port()[1]}"
    with pytest.MonkeyPatch.context() as patch:
        for name, value in {
            "AWS_ENDPOINT_URL": endpoint,
            "AWS_ACCESS_KEY_ID": "dummy",
            "AWS_SECRET_ACCESS_KEY": "dummy",
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_CONFIG_FILE": os.devnull,
            "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
            "NO_PROXY": "127.0.0.1",
        }.items():
            patch.setenv(name, value)
        yield boto3.client("s3", endpoint_url=endpoint)
    server.stop()


@pytest.fixture(scope="module")
def scheduler(s3):
    # After `s3`, so that the workers inherit its endpoint.
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        yield cluster.scheduler_address


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    folder = tmp_path_factory.mktemp("parquet")
    for number in range(8):
        pq.write_table(part(number), folder / f"{number:02}.parquet")
    return registered_study(str(folder), WORKSPACE)


@pytest.fixture
def workspace(scheduler):
    with closing(Workspace(None, 2**27, scheduler)) as workspace:
        yield workspace


def moved(study, workspace):
    return replace(study, source=Source(workspace, study.source.chunks, numbered=False))


def test_dask_gives_the_same_batches(local, workspace):
    remote = moved(local, workspace)
    assert os.getpid() not in set(remote.source.scan(lambda chunk: os.getpid()))
    for request in ({"kind": "pilot", "stratify_by": "site"}, {}, {"method": "osumc"}, {"method": "design"}):
        there, here = remote.draw(size=40, seed=3, **request), local.draw(size=40, seed=3, **request)
        assert (there.rows, there.rule, there.efficiency) == (here.rows, here.rule, here.efficiency)
    assert remote.source.locate(["7-7", "8-0"]) == {"7-7": 21_007}


@pytest.mark.parametrize("is_large", [False, True], ids=["every row scored", "capped"])
@pytest.mark.parametrize("questions", [[KINDS["share"](above=2)], []], ids=["aimed", "assisted"])
def test_dask_gives_the_same_learnt_batches(local, workspace, monkeypatch, questions, is_large):
    for module in (capped, distinct_rows) if is_large else ():
        monkeypatch.setattr(module, "LARGE_POOL_ROWS", 0)
        monkeypatch.setattr(module, "FEWEST_READ", 1000)
    x, noise = local.encoded.x, np.random.default_rng(0).normal(size=local.source.rows)
    pool = replace(local.pool, frame=replace(local.pool.frame, helpers=("x0", "x1", "x2", "site")))

    def drawn_by(source):
        lab = Lab(pool, source, x[:, 1] + np.exp(x[:, 2]) * noise)
        history = lab.measure(lab.start(), DrawRequest("pilot", size=300))[0]
        return lab.measure(history, DrawRequest("optimal", "assisted", 40, seed=3), questions)[1]

    there, here = drawn_by(moved(local, workspace).source), drawn_by(local.source)
    assert (there.rows, there.rule) == (here.rows, here.rule) and np.ptp(here.probabilities) > 0


def test_rows_taken_from_runs_of_several_workers_come_in_the_order_asked(local, workspace, monkeypatch):
    monkeypatch.setattr(cluster_module, "CHUNKS_PER_RUN", 1)
    positions = np.random.default_rng(0).integers(0, local.source.rows, 200)
    assert moved(local, workspace).source.take(positions) == local.source.take(positions)


def test_s3_on_dask_and_an_object_that_changes(s3, workspace):
    def put(name, table):
        pq.write_table(table, buffer := io.BytesIO())
        s3.put_object(Bucket="lab", Key=f"pool/{name}.parquet", Body=buffer.getvalue())

    s3.create_bucket(Bucket="lab")
    put("a", part(0))
    put("b", part(1))
    remote = registered_study("s3://lab/pool", workspace)
    assert remote.draw(size=20).rows == moved(remote, WORKSPACE).draw(size=20).rows
    put("b", part(2))
    with pytest.raises(PoolError, match="'b.parquet' has changed"):
        remote.draw(size=20)


def test_a_worker_killed_in_the_middle_of_a_draw_changes_nothing(local, workspace, scheduler):
    with Client(scheduler, set_as_default=False) as client:
        victims = [next(iter(client.run(os.getpid).values()))]

    def kill_once(progress):
        if victims:
            os.kill(victims.pop(), signal.SIGKILL)

    remote = moved(local, workspace)
    drawn = draw(remote.pool, remote.source, remote.history, DrawRequest("optimal", size=40), kill_once)
    assert not victims
    assert drawn.rows == local.draw(size=40).rows


def test_a_scheduler_that_does_not_answer_is_reported(local, monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with closing(Workspace(None, 2**27, address)) as workspace, pytest.raises(PoolError) as caught:
            moved(local, workspace).draw(size=5)
    assert caught.value.code == "cluster_unavailable"


def test_a_cluster_without_workers_and_then_without_a_scheduler_is_reported(local, monkeypatch):
    monkeypatch.setattr(cluster_module, "NO_WORKER_SECONDS", 0.2)
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 1)
    cluster = LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0", silence_logs=50)
    with closing(Workspace(None, 2**27, cluster.scheduler_address)) as workspace:
        with cluster, pytest.raises(PoolError, match="has no workers"):
            moved(local, workspace).draw(size=5)
        with pytest.raises(PoolError) as caught:
            moved(local, workspace).draw(size=5)
    assert caught.value.code == "cluster_unavailable"


def test_a_scheduler_without_the_package_is_named(local, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 120)
    address = f"tcp://127.0.0.1:{free_port()}"
    start = (
        "import sys; sys.modules['fewlabels'] = None; from distributed.cli.dask_scheduler import main; main()"
    )
    options = [f"--host={address}", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
    scheduler = subprocess.Popen([sys.executable, "-c", start, *options], cwd=tmp_path)
    try:
        with closing(Workspace(None, 2**27, address)) as workspace, pytest.raises(PoolError) as caught:
            moved(local, workspace).draw(size=5)
    finally:
        scheduler.kill()
        scheduler.wait()
    assert caught.value.code == "cluster_unavailable" and "on its scheduler" in caught.value.detail


def test_a_worker_of_another_release_is_named(local, workspace, monkeypatch):
    # The scheduler runs in this process, and the workers do not.
    monkeypatch.setattr(cluster_module, "RELEASE", "0.1")
    with pytest.raises(PoolError, match="lacks Fewlabels 0.1 on a worker"):
        moved(local, workspace).draw(size=5)


def test_workers_keep_what_they_made_until_it_is_forgotten(local, workspace):
    def stamp(chunk):
        return int(
            chunk.derived("stamp", lambda: {"at": np.random.default_rng().integers(2**62, size=1)})["at"][0]
        )

    source = moved(local, workspace).source.head(3000)
    made = [next(source.scan(stamp)) for _ in range(4)]
    workspace.forget("stamp")
    assert len(set(made)) == 1 and next(source.scan(stamp)) != made[0]
