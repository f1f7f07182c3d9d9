"""Drive the API in a few words, in this process or over a real connection."""

from contextlib import contextmanager
from functools import cache

import numpy as np
import pandas as pd
from fastapi.testclient import TestClient

from fewlabels.service.base.settings import Settings
from fewlabels.web.app import create_app


def synthetic_table(rows=300, seed=0):
    """Covariates, and a response for each family in the column of the family's name."""
    random = np.random.default_rng(seed)
    x, z = random.normal(size=rows).round(4), random.uniform(1, 3, rows).round(4)
    solvent = random.choice(["DMF", "MeOH", "water"], rows)
    eta = 0.3 + 0.8 * x - 0.4 * z + 0.5 * (solvent == "water")
    return pd.DataFrame(
        {
            "x": x,
            "z": z,
            "solvent": solvent,
            "linear": random.normal(10 + eta, 0.5).round(4),
            "logistic": random.binomial(1, 1 / (1 + np.exp(-eta))),
            "poisson": random.poisson(np.exp(1 + eta)),
        },
        index=pd.Index([f"r{number}" for number in range(rows)], name="id"),
    )


def ids_of(batch):
    return [item["row_id"] for item in batch["items"]]


def answer(response, status):
    assert response.status_code == status, response.text
    return response.json()


def problem(response, status, code):
    body = answer(response, status)
    assert (response.headers["content-type"], body["code"]) == ("application/problem+json", code), body
    return body


class Lab:
    # Of each study that does not set them.
    study_fields = {}

    def __init__(self, http, context=None):
        self.http = http
        self.context = context

    def get(self, path, **params):
        return answer(self.http.get(path, params=params or None), 200)

    def upload(self, content, **params):
        content = content.to_csv() if isinstance(content, pd.DataFrame) else content
        return answer(self.http.post("/v1/datasets", content=content, params=params), 201)

    def study(self, dataset, family="linear", truth=None, **fields):
        request = {"dataset_id": dataset["id"], "family": family, **self.study_fields, **fields}
        return LabStudy(self, answer(self.http.post("/v1/studies", json=request), 201), truth)

    def synthetic_study(self, family="linear", rows=300, **fields):
        table = synthetic_table(rows)
        return self.study(self.upload(table[["x", "z", "solvent"]]), family, table[family], **fields)


class LabStudy:
    def __init__(self, lab, body, truth):
        self.lab, self.body, self.truth = lab, body, truth
        self.id = body["id"]
        self.path = f"/v1/studies/{self.id}"

    def get(self, part="", **params):
        return self.lab.get(self.path + part, **params)

    def post(self, part, params=None, headers=None, **body):
        return self.lab.http.post(self.path + part, json=body, params=params, headers=headers)

    def draw(self, kind="pilot", size=30, **fields):
        return answer(self.post("/batches", kind=kind, size=size, **fields), 201)

    def claim(self, size=1, **fields):
        return answer(self.post("/claims", size=size, **fields), 201)

    def send(self, *measurements, **params):
        return self.post("/measurements", params, measurements=list(measurements))

    def send_file(self, content, **params):
        return self.lab.http.post(f"{self.path}/measurements", content=content, params=params)

    def record(self, row_id, value=None, **fields):
        return answer(self.send({"row_id": row_id, "value": value, **fields}), 200)

    def measure(self, batch_or_ids):
        """Post the true responses."""
        row_ids = ids_of(batch_or_ids) if isinstance(batch_or_ids, dict) else batch_or_ids
        values = [value if isinstance(value := self.truth[one], str) else float(value) for one in row_ids]
        lines = ({"row_id": one, "value": value} for one, value in zip(row_ids, values, strict=True))
        return answer(self.send(*lines), 200)

    def ask(self, kind, **fields):
        return answer(self.post("/questions", kind=kind, **fields), 201)

    def answer(self, name, **params):
        return self.get(f"/questions/{name}/answer", **params)

    def fit(self, **params):
        return self.get("/fit", **params)

    @property
    def progress(self):
        return self.get()["progress"]


@cache
def _routes():
    """Shared by all labs: they hold no state, and preparing them takes longer than most tests."""
    return create_app(Settings()).router.routes


@contextmanager
def open_lab(folder, database_url=None, **settings):
    database_url = database_url or f"sqlite:///{folder}/fewlabels.db"
    app = create_app(Settings(database_url=database_url, cache_dir=folder / "cache", **settings))
    app.router.routes = list(_routes())
    with TestClient(app, base_url="http://127.0.0.1:8000", client=("127.0.0.1", 50_000)) as http:
        yield Lab(http, http.app_state["context"])
