"""Requests to a real server, through the standard library's client, which adds the least time of its own."""

import json
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

import polars as pl

from benchmarks.speed.pool import BATCH, PILOT, measured
from tests.postgres import Postgres
from tests.servers import Server

TOKEN = "benchmark-token-on-loopback"


class Refused(Exception):
    @property
    def code(self) -> str:
        return json.loads(self.args[1])["code"]


class Calls:
    def __init__(self, server: Server | str) -> None:
        url = server if isinstance(server, str) else server.url
        self._connection = HTTPConnection(url.removeprefix("http://"), timeout=900, blocksize=2**20)

    def send(self, method: str, path: str, body: Any = None, **headers: str) -> bytes:
        self._connection.request(method, path, body, {"Authorization": f"Bearer {TOKEN}", **headers})
        response = self._connection.getresponse()
        answer = response.read()
        if response.status >= 300:
            raise Refused(f"{method} {path}", answer)
        return answer

    def get(self, path: str) -> Any:
        return json.loads(self.send("GET", path))

    def post(self, path: str, body: Any, **headers: str) -> Any:
        return json.loads(
            self.send(
                "POST", path, json.dumps(body).encode(), **{"Content-Type": "application/json"}, **headers
            )
        )

    def upload(self, file: Path, query: str = "") -> str:
        with file.open("rb") as body:
            size = {"Content-Length": str(file.stat().st_size)}
            return json.loads(self.send("POST", f"/v1/datasets{query}", body, **size))["id"]

    def new_study(self, dataset_id: str, family: str, estimator: str = "unweighted", **model: Any) -> str:
        """Its path. Assisted fits, which a study has by default, have a benchmark of their own."""
        plan = {"dataset_id": dataset_id, "family": family, "estimator": estimator, **model}
        return "/v1/studies/" + self.post("/v1/studies", plan)["id"]

    def piloted_study(self, dataset_id: str) -> str:
        """The path of a new logistic study whose pilot is measured."""
        study = self.new_study(dataset_id, "logistic")
        pilot = self.post(f"{study}/batches", {"kind": "pilot", "size": PILOT, "seed": 0})
        self.post(f"{study}/measurements", {"measurements": measured(pilot["items"])})
        return study

    def draw(self, study: str, method: str = "sample") -> Any:
        return self.post(f"{study}/batches", {"kind": "optimal", "size": BATCH, "method": method, "seed": 1})

    def study_of(self, table: pl.DataFrame, family: str, pilot: int = 0, **model: Any) -> str:
        """The path of a study of the table's `y` on its other columns, with a measured pilot."""
        dataset = json.loads(self.send("POST", "/v1/datasets", table.drop("y").write_csv().encode()))
        # Named, since a default model leaves out a category with many levels.
        study = self.new_study(dataset["id"], family, covariates=table.drop("y").columns, **model)
        if pilot:
            items = self.post(f"{study}/batches", {"kind": "pilot", "size": pilot, "seed": 0})["items"]
            values = [{"row_id": one["row_id"], "value": table["y"][int(one["row_id"]) - 1]} for one in items]
            self.post(f"{study}/measurements", {"measurements": values})
        return study


@contextmanager
def workbench(postgres: bool) -> Iterator[Server]:
    """A server that is not yet started, with an empty database and a folder of its own."""
    with tempfile.TemporaryDirectory() as folder, Postgres() if postgres else nullcontext() as database:
        yield Server(Path(folder), database and database.new_database(), admin_token=TOKEN)
